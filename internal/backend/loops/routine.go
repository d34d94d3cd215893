package loops

import (
	"github.com/pnodegen/pnodegen/internal/ir/matrix"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// Routine is a program that is ready to run. It is safe for concurrent use.
type Routine struct {
	Work    int // the size of its workspace, which may hold anything, and is fastest on a cache line
	Buffers []matrix.Buffer
	steps   []step
}

type step func(w []float64, buffers [][]float64)

// Run runs the routine.
func (r *Routine) Run(work []float64, buffers [][]float64) {
	work = work[:r.Work]
	for _, step := range r.steps {
		step(work, buffers)
	}
}

// lowering picks the primitives for each operation.
type lowering struct {
	Routine
	unit
	program, spare int // where the program's workspace ends, and what an operation has taken after it
}

// Compile prepares p for an instruction set, which the processor must have.
func Compile(p *matrix.Program, set abi.ISA) *Routine {
	l := &lowering{unit: unit(set), program: roundUp(p.Work, panelWidth)}
	l.Work, l.Buffers = l.program, p.Buffers
	for k := range p.Ops {
		op := &p.Ops[k]
		l.spare = l.program
		switch dst, a := view(op.Dst), view(op.A); op.Kind {
		case matrix.Load:
			l.load(dst, op.Buffer, op.Index)
		case matrix.Store:
			l.store(a, op.Buffer, op.Index)
		case matrix.MulAdd:
			l.product(dst, a, view(op.B), op.Alpha)
		case matrix.Solve:
			l.solution(a, dst)
		case matrix.Factor:
			l.factorisation(dst, a, columnsRead(a, p.Ops[k+1:]))
		default:
			l.entrywise(op.Kind, dst, a, view(op.B), op.Alpha)
		}
	}
	l.Work += overrun
	return &l.Routine
}

func (l *lowering) add(s step) { l.steps = append(l.steps, s) }

// temporary returns a matrix that lasts for one operation. Its rows are an odd number of cache
// lines apart, or a column of them would crowd into a few sets of the cache.
func (l *lowering) temporary(rows, cols int) view {
	v := view{l.spare, rows, cols, roundUp(cols, panelWidth) | panelWidth, 1}
	l.spare += rows * v.RowStride
	l.Work = max(l.Work, l.spare)
	return v
}

// byRows returns a, or a copy of it, with contiguous rows.
func (l *lowering) byRows(a view) view {
	if a.inRows() {
		return a
	}
	rows := l.temporary(a.Rows, a.Cols)
	l.entrywise(matrix.Set, rows, a, view{}, 1)
	return rows
}

// inPlace has change work on dst, by way of a copy if its rows are not contiguous.
func (l *lowering) inPlace(dst view, change func(view)) {
	rows := l.byRows(dst)
	if change(rows); rows != dst {
		l.entrywise(matrix.Set, dst, rows, view{}, 1)
	}
}

func (l *lowering) product(dst, a, b view, alpha float64) {
	if a.Cols == 0 {
		return
	}
	if dst.Cols == 1 && dst.RowStride == 1 && a.RowStride == 1 { // a vector times a matrix fills the lanes
		dst, a, b = dst.t(), b.t(), a.t()
	}
	u, b := l.unit, l.byRows(b)
	l.inPlace(dst, func(dst view) {
		l.add(func(w []float64, _ [][]float64) { u.mulAdd(w, &dst, &a, &b, alpha) })
	})
}

func (l *lowering) solution(lower, x view) {
	u := l.unit
	l.inPlace(x, func(x view) {
		l.add(func(w []float64, _ [][]float64) { u.solve(w, &lower, &x) })
	})
}

// solve overwrites x, whose rows are contiguous, with inverse(lower) x.
func (u unit) solve(w []float64, lower, x *view) {
	for i := range x.Rows {
		inverse := [1]float64{1 / w[lower.at(i, i)]}
		if x.Cols == 1 {
			sum := w[x.at(i, 0)]
			for k := range i {
				sum -= float64(w[lower.at(i, k)] * w[x.at(k, 0)])
			}
			w[x.at(i, 0)] = sum * inverse[0]
			continue
		}
		row := x.block(i, 0, 1, x.Cols)
		if i > 0 {
			weights := lower.block(i, 0, 1, i)
			u.mulAdd(w, &row, &weights, x, -1)
		}
		u.scale(w, &row, &row, inverse[:], 0, false)
	}
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }
