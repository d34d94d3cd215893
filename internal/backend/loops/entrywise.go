package loops

import (
	"math"

	"github.com/pnodegen/pnodegen/internal/ir/matrix"
)

// fewEntries is how many are not worth a call of a primitive.
const fewEntries = 3

func (l *lowering) entrywise(kind matrix.Kind, dst, a, b view, alpha float64) {
	if dst.Cols == 1 || !dst.inRows() && dst.RowStride == 1 {
		dst, a, b = dst.t(), a.t(), b.t()
	}
	if endToEnd(dst) && endToEnd(a) && endToEnd(b) {
		dst.Rows, dst.Cols = 1, dst.Rows*dst.Cols
	}
	u, by := l.unit, []float64{alpha}
	switch vector := dst.inRows() && dst.Rows*dst.Cols > fewEntries; {
	case vector && kind == matrix.Fill && alpha == 0:
		l.add(func(w []float64, _ [][]float64) { dst.clear(w) })
	case vector && a.inRows() && (kind == matrix.Set || kind == matrix.Add):
		l.add(func(w []float64, _ [][]float64) { u.scale(w, &dst, &a, by, 0, kind == matrix.Add) })
	case vector && a.inRows() && kind == matrix.Times && b.ColStride == 0:
		l.add(func(w []float64, _ [][]float64) { u.scale(w, &dst, &a, w[b.Off:], b.RowStride, false) })
	case vector && a.RowStride == 1 && kind == matrix.Set && alpha == 1:
		a = a.t()
		l.add(func(w []float64, _ [][]float64) { u.transpose(w, &dst, w, &a) })
	default:
		l.add(func(w []float64, _ [][]float64) { oneByOne(w, kind, &dst, &a, &b, alpha) })
	}
}

// endToEnd reports whether each row goes on where the one before it ends.
func endToEnd(v view) bool { return v.RowStride == v.Cols*v.ColStride }

func (v *view) clear(w []float64) {
	for i := range v.Rows {
		clear(w[v.at(i, 0):][:v.Cols])
	}
}

func oneByOne(w []float64, kind matrix.Kind, dst, a, b *view, alpha float64) {
	ds, as, bs := dst.ColStride, a.ColStride, b.ColStride
	for i := range dst.Rows {
		d, x, y := dst.at(i, 0), a.at(i, 0), b.at(i, 0)
		switch kind {
		case matrix.Fill:
			for j := range dst.Cols {
				w[d+j*ds] = alpha
			}
		case matrix.Set:
			for j := range dst.Cols {
				w[d+j*ds] = alpha * w[x+j*as]
			}
		case matrix.Add:
			for j := range dst.Cols {
				w[d+j*ds] += float64(alpha * w[x+j*as])
			}
		case matrix.Times:
			for j := range dst.Cols {
				w[d+j*ds] = w[x+j*as] * w[y+j*bs]
			}
		default:
			for j := range dst.Cols {
				w[d+j*ds] = rare(kind, w[x+j*as], w[y+j*bs])
			}
		}
	}
}

func rare(kind matrix.Kind, a, b float64) float64 {
	switch {
	case kind == matrix.Abs:
		return math.Abs(a)
	case kind == matrix.Sqrt:
		return math.Sqrt(a)
	case a > b:
		return a
	}
	return b
}
