package loops

import (
	"github.com/pnodegen/pnodegen/internal/ir/matrix"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// view is a matrix.View whose fields assembly can name.
type view matrix.View

func (v *view) at(i, j int) int { return v.Off + i*v.RowStride + j*v.ColStride }

func (v *view) t() view { return view{v.Off, v.Cols, v.Rows, v.ColStride, v.RowStride} }

func (v *view) block(i, j, rows, cols int) view {
	return view{v.at(i, j), rows, cols, v.RowStride, v.ColStride}
}

// inRows reports whether each row is contiguous.
func (v *view) inRows() bool { return v.ColStride == 1 || v.Cols == 1 }

// unit runs the primitives on one instruction set. They take no empty view, and may read up to
// overrun numbers past the end of a row, and write them back.
type unit abi.ISA

const overrun = 7

// mulAdd adds alpha a b to dst. The rows of dst and b are contiguous.
func (u unit) mulAdd(w []float64, dst, a, b *view, alpha float64) {
	width := u.stripWidth()
	if dst.Cols <= width {
		u.mulAddStrip(w, dst, a, b, alpha)
		return
	}
	strip, from := *dst, *b
	for left := dst.Cols; left > 0; left -= strip.Cols {
		// Two strips of two vectors are quicker than one of three and one of one.
		if strip.Cols = min(left, width); width%3 == 0 && left > width && 3*left <= 4*width {
			strip.Cols = 2 * width / 3
		}
		u.mulAddStrip(w, &strip, a, &from, alpha)
		strip.Off, from.Off = strip.Off+strip.Cols, from.Off+strip.Cols
	}
}

// goStrip is the width of a strip in Go.
const goStrip = 192

func mulAddGo(w []float64, dst, a, b *view, alpha float64) {
	for i := range dst.Rows {
		row := w[dst.at(i, 0):][:dst.Cols]
		k := 0
		for ; k+4 <= a.Cols; k += 4 { // a quarter of the stores
			v0, v1, v2, v3 := alpha*w[a.at(i, k)], alpha*w[a.at(i, k+1)], alpha*w[a.at(i, k+2)], alpha*w[a.at(i, k+3)]
			if v0 == 0 && v1 == 0 && v2 == 0 && v3 == 0 {
				continue
			}
			b0, b1 := w[b.at(k, 0):][:len(row)], w[b.at(k+1, 0):][:len(row)]
			b2, b3 := w[b.at(k+2, 0):][:len(row)], w[b.at(k+3, 0):][:len(row)]
			for j := range row {
				row[j] += float64(v0*b0[j]) + float64(v1*b1[j]) + (float64(v2*b2[j]) + float64(v3*b3[j]))
			}
		}
		for ; k < a.Cols; k++ {
			if v := alpha * w[a.at(i, k)]; v != 0 {
				for j, x := range w[b.at(k, 0):][:len(row)] {
					row[j] += float64(v * x)
				}
			}
		}
	}
}

// scaleGo sets dst to a with row i times by[i*stride], or adds that. The rows of both are contiguous.
func scaleGo(w []float64, dst, a *view, by []float64, stride int, add bool) {
	for i := range dst.Rows {
		row, factor := w[dst.at(i, 0):][:dst.Cols], by[i*stride]
		for j, x := range w[a.at(i, 0):][:len(row)] {
			if add {
				row[j] += float64(factor * x)
			} else {
				row[j] = factor * x
			}
		}
	}
}

// transposeGo sets dst, in to, to the transpose of a, in from. The rows of both are contiguous.
func transposeGo(to []float64, dst *view, from []float64, a *view) {
	for i := range dst.Rows {
		row, at := to[dst.at(i, 0):][:dst.Cols], a.Off+i
		for j := range row {
			row[j], at = from[at], at+a.RowStride
		}
	}
}

// panelWidth is how many columns a sweep takes.
const panelWidth = 8

// sweepGo subtracts the given shares of column last from the columns of a panel, and then writes
// their products with column next. The panel's rows are a multiple of four.
func sweepGo(w []float64, panel *view, last, next int, shares, dots *[panelWidth]float64) {
	*dots = [panelWidth]float64{}
	for k := range panel.Rows {
		row := (*[panelWidth]float64)(w[panel.at(k, 0):])
		pivot := row[last]
		other := row[next] - float64(pivot*shares[next])
		for j := range row {
			row[j] -= float64(pivot * shares[j])
			dots[j] += float64(other * row[j])
		}
	}
}
