// Package tangent carries derivatives along a solution that the pilot has found: those of the
// states by the parameters, and by where the solution began.
package tangent

import (
	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// Matrix has a row for each of some numbers, and a column for each thing by which they change.
type Matrix struct {
	Width int
	Data  []float64
}

// NewMatrix returns a matrix of zeros.
func NewMatrix(rows, width int) Matrix { return Matrix{width, make([]float64, rows*width)} }

// Row returns a view of row i.
func (m Matrix) Row(i int) []float64 { return m.Data[i*m.Width:][:m.Width] }

// Function is an abi.Function with its numbers at one point.
type Function struct {
	Values   []float64
	Slopes   [][]float64 // parallel to Sparsity
	Sparsity [][]int

	evaluator *kernelset.Evaluator
	d, params int
	out       []float64
}

// NewFunction binds a function of a model with d states to its parameters.
func NewFunction(f abi.Function, d int, params []float64) *Function {
	size := len(f.Sparsity)
	for _, columns := range f.Sparsity {
		size += len(columns)
	}
	own := &Function{
		Sparsity: f.Sparsity, Slopes: make([][]float64, len(f.Sparsity)), evaluator: kernelset.NewEvaluator(f.Kernel, params),
		d: d, params: len(params), out: make([]float64, size),
	}
	own.Values = own.out[:len(f.Sparsity)]
	rest := own.out[len(f.Sparsity):]
	for i, columns := range f.Sparsity {
		own.Slopes[i], rest = rest[:len(columns)], rest[len(columns):]
	}
	return own
}

// At evaluates the function.
func (f *Function) At(t float64, y []float64) { f.evaluator.At(t, y, f.out) }

// Add adds to dst the derivatives of value i, times a weight. s holds those of the states, and may be
// empty to leave them out. seeds has each parameter's column, or -1. lag holds those of the time, or is nil.
func (f *Function) Add(dst []float64, weight float64, i int, s Matrix, seeds []int, lag []float64) {
	for k, j := range f.Sparsity[i] {
		switch slope := weight * f.Slopes[i][k]; {
		case j < f.d:
			if s.Data != nil {
				addScaled(dst, slope, s.Row(j))
			}
		case j == f.d+f.params:
			if lag != nil {
				addScaled(dst, slope, lag)
			}
		case seeds[j-f.d] >= 0:
			dst[seeds[j-f.d]] += slope
		}
	}
}

// rate is how fast value i changes along a solution whose states change at those rates.
func (f *Function) rate(i int, rates []float64) (sum float64) {
	for k, j := range f.Sparsity[i] {
		if j < f.d {
			sum += f.Slopes[i][k] * rates[j]
		} else if j == f.d+f.params {
			sum += f.Slopes[i][k]
		}
	}
	return sum
}
