package compiler

import (
	"slices"

	"github.com/pnodegen/pnodegen/internal/ir/layout"
	"github.com/pnodegen/pnodegen/internal/ir/matrix"
)

// A state in Program.Constants has no noise and no derivatives, so most of its entries in the filter's
// records are always zero. Kernels that do not load those lose all the arithmetic on them.

// FilterCost returns abi.Filter.Cost, for the filter over all states or over a single one.
func (p *Program) FilterCost(single bool) int {
	if single || len(p.Constants) == 0 {
		return 0
	}
	return p.stepCost()
}

// stepCost is the shape's, without those entries.
func (p *Program) stepCost() int {
	live := *p.Shape(false)
	live.M, live.K = live.M-len(p.Constants)*(p.Order-1), live.K-len(p.Constants)
	return live.StepCost()
}

// dropZeros makes a kernel of the filter over all states leave those entries out, and returns it.
func (p *Program) dropZeros(kernel *matrix.Program, single bool) *matrix.Program {
	if single || len(p.Constants) == 0 {
		return kernel
	}
	zeros := p.zeros(p.Shape(false))
	for _, op := range kernel.Ops {
		for k, at := range op.Index {
			if op.Kind == matrix.Load && zeros[kernel.Buffers[op.Buffer].Name][at] {
				op.Index[k] = -1
			}
		}
	}
	return kernel
}

// zeros returns their places in each buffer, by the names that package kernels gives its buffers.
func (p *Program) zeros(s *layout.Shape) map[string]map[int32]bool {
	never := func(int) bool { return false }
	constant := func(i int) bool { return slices.Contains(p.Constants, i) }
	derivative := func(k int) bool { return k >= s.D && constant(k%s.D) }
	residual := func(row int) bool { return constant(row - s.FirstRows[len(s.FirstRows)-1]) }
	mark := func(places map[int32]bool, row, column func(int) bool, fields ...matrix.Field) {
		for _, f := range fields {
			for k, at := range f.Index() {
				if row(k/f.Cols) || column(k%f.Cols) {
					places[at] = true
				}
			}
		}
	}
	point, marginal, hindsight, keep := map[int32]bool{}, map[int32]bool{}, map[int32]bool{}, map[int32]bool{}
	mark(point, constant, never, s.Point.Noise, s.Point.F)
	mark(marginal, derivative, derivative, s.Marginal.Mean, s.Marginal.Root)
	mark(hindsight, derivative, derivative, s.Hindsight.Mean, s.Hindsight.Removed)
	mark(keep, derivative, derivative, s.Keep.Shift, s.Keep.Gain)
	mark(keep, derivative, residual, s.Keep.Removed)
	return map[string]map[int32]bool{"a": point, "b": point, "x": marginal, "xa": marginal, "xb": marginal, "s": hindsight, "keep": keep}
}
