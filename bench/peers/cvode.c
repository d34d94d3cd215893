// The models of problems/large for SUNDIALS' CVODE, version 6, with exact Jacobians. The states
// are in the order of large_models.py.
#include <math.h>
#include <string.h>

#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_band.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunlinsol/sunlinsol_klu.h>
#include <sunlinsol/sunlinsol_spgmr.h>

enum { SIDE = 32, ROW_ENTRIES = 6 };

// A model writes its field to f, or else its Jacobian to J, row by row.
typedef void Model(int states, double t, const double *y, double *f, SUNMatrix J);

static void put(SUNMatrix J, int i, int j, double value) {
	switch (SUNMatGetID(J)) {
	case SUNMATRIX_DENSE: SM_ELEMENT_D(J, i, j) += value; break;
	case SUNMATRIX_BAND: SM_ELEMENT_B(J, i, j) += value; break;
	default: {
		sunindextype *ends = SM_INDEXPTRS_S(J) + 1;
		if (ends[i] == 0) ends[i] = ends[i - 1];
		SM_INDEXVALS_S(J)[ends[i]] = j;
		SM_DATA_S(J)[ends[i]++] = value;
	}
	}
}

// cell is the Brusselator at state i. A neighbour of -1 is an edge, which holds u = 1 and v = 3.
static inline void cell(const double *y, double *f, SUNMatrix J, double b, double c, int i, int count, const int *near) {
	double u = y[i], v = y[i + 1], du = -count * u, dv = -count * v;
	if (f) {
		for (int k = 0; k < count; k++) {
			du += near[k] < 0 ? 1 : y[near[k]];
			dv += near[k] < 0 ? 3 : y[near[k] + 1];
		}
		f[i] = 1 + u * u * v - (b + 1) * u + c * du;
		f[i + 1] = b * u - u * u * v + c * dv;
		return;
	}
	double block[2][2] = {{2 * u * v - b - 1 - count * c, u * u}, {b - 2 * u * v, -u * u - count * c}};
	for (int r = 0; r < 2; r++) {
		put(J, i + r, i, block[r][0]);
		put(J, i + r, i + 1, block[r][1]);
		for (int k = 0; k < count; k++)
			if (near[k] >= 0) put(J, i + r, near[k] + r, c);
	}
}

static void line(int states, double t, const double *y, double *f, SUNMatrix J) {
	for (int i = 0; i < states; i += 2) cell(y, f, J, 3, 5020.02, i, 2, (int[]){i > 0 ? i - 2 : -1, i + 2 < states ? i + 2 : -1});
}

static inline int place(int row, int column) { return 2 * ((unsigned)row % SIDE * SIDE + (unsigned)column % SIDE); }

static void torus(int states, double t, const double *y, double *f, SUNMatrix J) {
	for (int r = 0; r < SIDE; r++)
		for (int c = 0; c < SIDE; c++)
			cell(y, f, J, 3.4, 102.4, place(r, c), 4, (int[]){place(r + 1, c), place(r - 1, c), place(r, c + 1), place(r, c - 1)});
}

// pull starts each row of every stride-th state with rate times the way to their mean.
static void pull(int states, int stride, double rate, const double *y, double *f, SUNMatrix J) {
	double mean = 0, n = states / stride;
	for (int i = 0; i < states; i += stride) mean += y[i];
	mean /= n;
	for (int i = 0; i < states; i += stride) {
		if (f) {
			f[i] = rate * (mean - y[i]);
			continue;
		}
		for (int j = 0; j < states; j += stride) SM_ELEMENT_D(J, j, i) = rate / n;
		put(J, i, i, -rate);
	}
}

static void crowd(int states, double t, const double *y, double *f, SUNMatrix J) {
	pull(states, 2, 1000, y, f, J);
	for (int i = 0; i < states; i += 2) {
		double x = y[i], w = y[i + 1];
		if (f) {
			f[i] += x - x * x * x / 3 - w + (i + 2.0) / states;
			f[i + 1] = 0.08 * (x + 0.7 - 0.8 * w);
		} else {
			put(J, i, i, 1 - x * x), put(J, i, i + 1, -1), put(J, i + 1, i, 0.08), put(J, i + 1, i + 1, -0.064);
		}
	}
}

static void herd(int states, double t, const double *y, double *f, SUNMatrix J) {
	pull(states, 1, 1e5, y, f, J);
	double drive = cos(t);
	for (int i = 0; i < states; i++) {
		if (f) f[i] += -y[i] * y[i] * y[i] + sin(t + i + 1) + drive;
		else put(J, i, i, -3 * y[i] * y[i]);
	}
}

static int field(double t, N_Vector y, N_Vector f, void *model) {
	((Model *)model)(NV_LENGTH_S(y), t, NV_DATA_S(y), NV_DATA_S(f), NULL);
	return 0;
}

static int jacobian(double t, N_Vector y, N_Vector f, SUNMatrix J, void *model, N_Vector a, N_Vector b, N_Vector c) {
	((Model *)model)(NV_LENGTH_S(y), t, NV_DATA_S(y), NULL, J);
	return 0;
}

// solve fills in the rows after the first, and returns 0 unless CVODE fails.
int solve(const char *name, const char *way, double rtol, double atol, int count, int states, const double *times, double *rows) {
	SUNContext context;
	SUNContext_Create(0, &context);
	N_Vector y = N_VNew_Serial(states, context);
	memcpy(NV_DATA_S(y), rows, states * sizeof *rows);
	SUNMatrix J = NULL;
	SUNLinearSolver solver;
	if (!strcmp(way, "band")) solver = SUNLinSol_Band(y, J = SUNBandMatrix(states, 2, 2, context), context);
	else if (!strcmp(way, "dense")) solver = SUNLinSol_Dense(y, J = SUNDenseMatrix(states, states, context), context);
	else if (!strcmp(way, "gmres")) solver = SUNLinSol_SPGMR(y, SUN_PREC_NONE, 0, context);
	else {
		solver = SUNLinSol_KLU(y, J = SUNSparseMatrix(states, states, ROW_ENTRIES * states, CSR_MAT, context), context);
		SUNLinSol_KLUSetOrdering(solver, 0); // minimum degree
	}

	void *cvode = CVodeCreate(CV_BDF, context);
	CVodeInit(cvode, field, times[0], y);
	CVodeSetUserData(cvode, !strcmp(name, "line") ? line : !strcmp(name, "torus") ? torus : !strcmp(name, "crowd") ? crowd : herd);
	CVodeSStolerances(cvode, rtol, atol);
	CVodeSetMaxNumSteps(cvode, 1000000);
	CVodeSetLinearSolver(cvode, solver, J);
	if (J) CVodeSetJacFn(cvode, jacobian);
	int failed = 0;
	for (int n = 1; n < count && !failed; n++) {
		double reached;
		failed = CVode(cvode, times[n], y, &reached, CV_NORMAL) < 0;
		memcpy(rows + n * states, NV_DATA_S(y), states * sizeof *rows);
	}
	CVodeFree(&cvode), SUNLinSolFree(solver), SUNMatDestroy(J), N_VDestroy(y), SUNContext_Free(&context);
	return failed;
}
