// The matrix operations, as loops over a thread's workspace.

#define SHARED_LOOP __device__ __noinline__ void

struct View {
	int off, rows, cols, row_stride, col_stride;
};

// A Run puts count entries of a matrix, row by row, at consecutive places of a record.
// A table of runs ends with an empty one.
struct Run {
	int entry, place, count;
};

#define AT(v, i, j) w[((v).off + (Index)(i) * (v).row_stride + (Index)(j) * (v).col_stride) * LANES]

enum Kind { FILL, SET, ADD, TIMES, MAX, ABS, SQRT };

template <Kind KIND> SHARED_LOOP entrywise(double *w, View dst, double alpha, View a, View b) {
	for (int i = 0; i < dst.rows; i++) {
		for (int j = 0; j < dst.cols; j++) {
			double &out = AT(dst, i, j);
			if (KIND == FILL) out = alpha;
			if (KIND == SET) out = alpha * AT(a, i, j);
			if (KIND == ADD) out += alpha * AT(a, i, j);
			if (KIND == TIMES) out = AT(a, i, j) * AT(b, i, j);
			if (KIND == MAX) out = greater(AT(a, i, j), AT(b, i, j));
			if (KIND == ABS) out = fabs(AT(a, i, j));
			if (KIND == SQRT) out = sqrt(AT(a, i, j));
		}
	}
}

SHARED_LOOP load(double *w, View dst, const double *buffer, Index stride, const Run *run) {
	entrywise<FILL>(w, dst, 0, {}, {});
	for (; run->count > 0; run++) {
		for (int k = 0; k < run->count; k++) AT(dst, 0, run->entry + k) = buffer[(run->place + k) * stride];
	}
}

SHARED_LOOP store(const double *w, View a, double *buffer, Index stride, const Run *run) {
	for (; run->count > 0; run++) {
		for (int k = 0; k < run->count; k++) {
			buffer[(run->place + k) * stride] = AT(a, (run->entry + k) / a.cols, (run->entry + k) % a.cols);
		}
	}
}

SHARED_LOOP mul_add(double *w, View dst, double alpha, View a, View b) {
	for (int i = 0; i < dst.rows; i++) {
		for (int j = 0; j < dst.cols; j++) {
			double sum = 0;
			for (int k = 0; k < a.cols; k++) sum += AT(a, i, k) * AT(b, k, j);
			AT(dst, i, j) += alpha * sum;
		}
	}
}

SHARED_LOOP solve(double *w, View x, View lower) {
	for (int i = 0; i < x.rows; i++) {
		double inverse = 1 / AT(lower, i, i);
		for (int j = 0; j < x.cols; j++) {
			double sum = AT(x, i, j);
			for (int k = 0; k < i; k++) sum -= AT(lower, i, k) * AT(x, k, j);
			AT(x, i, j) = sum * inverse;
		}
	}
}

SHARED_LOOP factor(double *w, View lower, View a, double tiny) {
	for (int i = 0; i < a.rows; i++) {
		int n = a.cols; // rows often end in zeros
		while (n > 0 && AT(a, i, n - 1) == 0) n--;
		double square = tiny;
		for (int k = 0; k < n; k++) square += AT(a, i, k) * AT(a, i, k);
		double inverse = rsqrt(square);
		AT(lower, i, i) = square * inverse;
		for (int k = 0; k < n; k++) AT(a, i, k) *= inverse;
		for (int j = i + 1; j < a.rows; j++) {
			double along = 0;
			for (int k = 0; k < n; k++) along += AT(a, j, k) * AT(a, i, k);
			AT(lower, j, i) = along;
			for (int k = 0; k < n; k++) AT(a, j, k) -= along * AT(a, i, k);
		}
	}
}
