package linalg

import (
	"unsafe"

	"gonum.org/v1/gonum/floats"
)

// Dense is a small square matrix, laid out for products in vector lanes: in panels of Lanes columns.
type Dense struct {
	n, panels int
	vectors   []Vector // by panel and then row, with rows of zeros up to a multiple of Lanes
}

// Reset makes the matrix n by n, and zero.
func (a *Dense) Reset(n int) {
	a.n, a.panels = n, (n+Lanes-1)/Lanes
	a.vectors = append(a.vectors[:0], make([]Vector, a.panels*a.panels*Lanes)...)
}

// At returns the place of an entry.
func (a *Dense) At(i, j int) *float64 { return &a.vectors[j/Lanes*a.panels*Lanes+i][j%Lanes] }

func (a *Dense) panel(k int) []Vector { return a.vectors[k*a.panels*Lanes:][:a.panels*Lanes] }

// Square sets the matrix to b b, plus floor in every entry. A floor keeps the entries of high powers
// from becoming subnormal, and slow.
func (a *Dense) Square(b *Dense, floor float64) {
	if a.n != b.n {
		a.Reset(b.n)
	}
	for j := range a.panels {
		dst := a.panel(j)[:a.n]
		(*Mixer)(b.panel(j)).Apply(dst, b.panel(0)[:a.n])
		for k := 1; k < a.panels; k++ {
			(*Mixer)(b.panel(j)[k*Lanes:]).AddTo(dst, 1, b.panel(k)[:a.n])
		}
		floats.AddConst(floor, numbers(dst))
	}
}

// Times sets dst to the matrix times x.
func (a *Dense) Times(dst, x []float64) {
	for i := range dst {
		dst[i] = 0
		for j, v := range x {
			dst[i] += *a.At(i, j) * v
		}
	}
}

// SumOfSquares returns the square of the Frobenius norm.
func (a *Dense) SumOfSquares() float64 {
	return floats.Dot(numbers(a.vectors), numbers(a.vectors))
}

func numbers(vectors []Vector) []float64 { return unsafe.Slice(&vectors[0][0], Lanes*len(vectors)) }
