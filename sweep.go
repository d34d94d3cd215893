package pnodegen

import (
	"cmp"
	"context"
	"fmt"
	"iter"

	"github.com/pnodegen/pnodegen/runtime"
	"github.com/pnodegen/pnodegen/runtime/sweep"
)

// Sweep solves a member for each point of the design, and yields them in order. The design gives a
// value for each of the names, which are those of parameters, or of states for their initial values.
// The other numbers are those of [Problem.Solve], and are compiled in anew for each sweep.
//
// A member that fails says why in its Err. An error of the sequence ends the sweep. The options are
// as for [sweep.Run]; if opts.MaxMemory is zero, it is 256 MiB for each member.
func (p Problem) Sweep(ctx context.Context, design sweep.Design, names []string, opts runtime.Options) iter.Seq2[*sweep.Member[[]float64], error] {
	if p.model == nil {
		return refuse(errNotCompiled)
	}
	// A design that has no values at all has an error of its own to tell.
	if design.Width() != len(names) && (design.Width() > 0 || design.Count() > 0) {
		return refuse(invalidError{fmt.Errorf("the design gives each member %d values, for %d names", design.Width(), len(names))})
	}
	family, err := p.model.Vary(p.settings(), names)
	if err != nil {
		return refuse(invalidError{err})
	}
	family.T0, family.T1 = p.T0, p.T1
	opts.MaxMemory = cmp.Or(opts.MaxMemory, defaultMaxMemory)
	return sweep.Run[[]float64](ctx, runtime.Problem(family.Problem), design, func(values, params, y0 []float64) {
		copy(params, values)
		family.Initial(params, y0)
	}, opts)
}

func refuse(err error) iter.Seq2[*sweep.Member[[]float64], error] {
	return func(yield func(*sweep.Member[[]float64], error) bool) { yield(nil, err) }
}
