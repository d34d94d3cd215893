package sbml

import (
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/symdiff"
)

// Before SBML had a symbol for rateOf, COPASI wrote a function of that name whose value is NaN. It is
// read as written, as other simulators read it, unless the model then has no solution at all.

// placeholder returns the body of a function that is defined as NaN.
func (in *instance) placeholder(f *quantity, id string) *node {
	isRate := id == "rateOf" && len(f.args) == 1
	if in.hasPlaceholder = in.hasPlaceholder || isRate; isRate && in.options.placeholderIsRate {
		in.warn(f.place, "", "the function %s is defined as NaN, which leaves no solution, so it is read as the rate of change", f.name)
		return times(apply(opRate, f.args[0].ref()), in.timeFactor)
	}
	in.warn(f.place, "what an annotation says of it is not read", "the function %s is defined as NaN, so a comparison with it is false", f.name)
	return undefined()
}

// startsUndefined reports a model with a derivative that is NaN at the start.
func startsUndefined(m *dsl.Model) bool {
	var y0 []float64
	load := func(s symdiff.Slot) float64 {
		switch s.Buffer {
		case symdiff.ParamBuffer:
			return m.Params[s.Index].Value
		case symdiff.StateBuffer:
			return y0[s.Index]
		}
		return 0
	}
	y0 = symdiff.Eval(mapped(m.States, func(s dsl.State) *symdiff.Node { return s.Init }), load)
	return slices.ContainsFunc(symdiff.Eval(mapped(m.States, func(s dsl.State) *symdiff.Node { return s.Field }), load), math.IsNaN)
}
