package loops

import (
	"math"

	"github.com/pnodegen/pnodegen/internal/ir/matrix"
)

// factorisation is matrix.Factor. It works on the transpose, so that a vector holds one entry of
// several rows, and takes those rows a panel at a time. The rows after a panel lose their shares
// of it in two products. A solve with the panel's own products in between makes these the shares
// of modified Gram-Schmidt, however far from orthogonal rounding has left the panel.
type factorisation struct {
	unit
	l, a view
	used int // how many columns of Q are wanted

	// The transposes of a and l. The columns of x stay at their lengths, so l's rows are in shares of those.
	x, shares         view
	gram              view // the products of a panel's columns with each other
	lengths, inverses int
}

func (l *lowering) factorisation(lower, a view, used int) {
	f := &factorisation{unit: l.unit, l: lower, a: a, used: used}
	f.x, f.shares = l.temporary(roundUp(a.Cols, 4), a.Rows), l.temporary(a.Rows, a.Rows)
	f.gram, f.lengths, f.inverses = l.temporary(panelWidth, panelWidth), l.temporary(1, a.Rows).Off, l.temporary(1, a.Rows).Off
	l.add(f.run)
}

// columnsRead returns how many of the first columns of a the operations may touch.
func columnsRead(a view, ops []matrix.Op) (used int) {
	for k := range ops {
		for _, v := range [...]*matrix.View{&ops[k].Dst, &ops[k].A, &ops[k].B} {
			if v.Rows*v.Cols > 0 && v.Off < a.at(a.Rows, 0) && v.At(v.Rows-1, v.Cols-1) >= a.Off {
				if v.Off < a.Off || a.RowStride == 1 {
					return a.Cols
				}
				last := (v.Off-a.Off)%a.RowStride + (v.Rows-1)*(v.RowStride%a.RowStride) + (v.Cols-1)*(v.ColStride%a.RowStride)
				used = max(used, min(last+1, a.Cols))
			}
		}
	}
	return used
}

func (f *factorisation) run(w []float64, _ [][]float64) {
	n, x := f.a.Rows, f.x.block(0, 0, f.a.Cols, f.a.Rows)
	clear(w[x.at(x.Rows, 0):f.shares.at(n, 0)])
	for k := 0; n%panelWidth != 0 && k < x.Rows; k++ {
		*row(w, x.at(k, n-n%panelWidth)) = [panelWidth]float64{}
	}
	f.transpose(w, &x, w, &f.a)

	depth := 1
	for first := 0; first < n; first += panelWidth {
		width := min(panelWidth, n-first)
		depth = f.reach(w, first, width, depth)
		f.orthogonalise(w, first, width, depth)
		if rest := n - first - width; rest > 0 {
			panel, later := x.block(0, first, depth, width), x.block(0, first+width, depth, rest)
			across, shares := panel.t(), f.shares.block(first, first+width, width, rest)
			f.mulAdd(w, &shares, &across, &later, 1)
			f.solve(w, &f.gram, &shares)
			f.mulAdd(w, &later, &panel, &shares, -1)
		}
	}

	for i := range n {
		w[f.shares.at(i, i)] = 1
	}
	f.scale(w, &f.shares, &f.shares, w[f.lengths:], 1, false)
	f.transpose(w, &f.l, w, &f.shares)
	if f.used > 0 {
		q, x := f.a.block(0, 0, n, f.used), x.block(0, 0, f.used, n)
		f.transpose(w, &q, w, &x)
		f.scale(w, &q, &q, w[f.inverses:], 1, false)
	}
}

func row(w []float64, at int) *[panelWidth]float64 { return (*[panelWidth]float64)(w[at:]) }

// reach extends depth over the entries of some rows of a. The kernels put their triangular blocks
// last, so early rows end in zeros.
func (f *factorisation) reach(w []float64, first, count, depth int) int {
	for i := first + count - 1; i >= first; i-- {
		entries := w[f.a.at(i, 0):][:f.a.Cols]
		for k := len(entries); k > depth; k-- {
			if entries[k-1] != 0 {
				depth = k
			}
		}
	}
	return depth
}

// orthogonalise is modified Gram-Schmidt within one panel.
func (f *factorisation) orthogonalise(w []float64, first, width, depth int) {
	panel := f.x.block(0, first, roundUp(depth, 4), panelWidth)
	shares := row(w, f.shares.at(first, first)) // still zero
	for i := range width {
		dots := row(w, f.gram.at(i, 0))
		f.sweep(w, &panel, max(i-1, 0), i, shares, dots)
		square := dots[i] + matrix.Tiny
		inverse, length := 1/square, math.Sqrt(square)
		shares = row(w, f.shares.at(first+i, first))
		for j := i + 1; j < width; j++ {
			shares[j] = dots[j] * inverse
		}
		dots[i], w[f.lengths+first+i], w[f.inverses+first+i] = square, length, length*inverse
	}
}
