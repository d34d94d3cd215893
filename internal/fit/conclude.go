package fit

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"gonum.org/v1/gonum/floats"
)

var fine = descent{steps: 500, tolerance: 1e-11}

// optimum is the best point, with all that its bars, profiles and curves need.
type optimum struct {
	*plan
	shot       *shot
	relaxation *relaxation // nil for the exact likelihood
	posterior  posterior
	solver     []float64 // the solver's error, in each coordinate
	converged  bool
}

func (h *hunt) conclude(ctx context.Context, opts Options, all []outcome) (*Result, error) {
	if ctx.Err() != nil || len(all) == 0 {
		return nil, cmp.Or(ctx.Err(), invalid("no start has run"))
	}
	var attempts []Attempt
	for _, o := range all {
		attempts = append(attempts, o.Attempt)
	}
	best := slices.MinFunc(all, func(a, b outcome) int { return byObjective(a.Attempt, b.Attempt) })
	if math.IsInf(best.Objective, 1) {
		return nil, fault.New(fault.ErrNotConverged, "the model cannot be solved from any start; from the first, %s", best.Failure)
	}
	// Of equal optima the earliest wins, since the first start is the user's own guess.
	best = all[slices.IndexFunc(all, func(o outcome) bool {
		return o.Start == best.Start || o.Objective-best.Objective <= best.Slack && (o.Converged || !best.Converged)
	})]
	opts.report("finishing", 0)
	if best.Relaxed && best.relaxation == nil {
		best = h.attempt(ctx, best.Start)
	}
	o, err := h.finish(ctx, best.Values, best.relaxation)
	var result *Result
	// A profile may stumble on a better point.
	for round := 0; err == nil; round++ {
		result = o.result()
		if !opts.Profile {
			break
		}
		better := o.profiles(ctx, result.Estimates, opts)
		if better == nil || round == 3 || o.relaxation != nil {
			break
		}
		o, err = h.finish(ctx, better, nil)
	}
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	result.Starts, result.Agreed = len(all), h.agreeing(attempts, best.Attempt)
	result.Warnings = o.warnings(result, attempts)
	return result, nil
}

// finish polishes a point, and measures its uncertainty.
func (p *plan) finish(ctx context.Context, values []float64, r *relaxation) (*optimum, error) {
	o := &optimum{plan: p, relaxation: r, solver: make([]float64, len(values))}
	if r != nil {
		defer r.close()
		if o.shot, o.converged = r.finish(ctx); o.shot == nil {
			return nil, fault.New(fault.ErrNotConverged, "the model cannot be solved along the best trajectory")
		}
		// The looseness of the ODE is in the bars, and dwarfs the error of the solves between the knots.
		o.posterior = p.newPosterior(o.shot, r.information(ctx, o.shot))
		return o, nil
	}
	t, err := p.newShooting(ctx, p.axes, values, effort{rtol: fineRTol, pieces: mostPieces})
	other := 1e-2 * fineRTol
	if err != nil {
		// The bars then hold the larger error.
		if t, err = p.newShooting(ctx, p.axes, values, effort{rtol: roughRTol, pieces: mostPieces}); err != nil {
			return nil, err
		}
		other = 1e-2 * roughRTol
	}
	descend(ctx, t, t.nearDamping()/100, fine)
	o.shot, o.converged = t.here, t.settled(ctx)
	gradient, rows := p.whiten(o.shot, t.slopes, p.axes, true)
	o.posterior = p.newPosterior(o.shot, rows)

	// The solver's error is how far a solve to another tolerance would move the optimum.
	for _, rtol := range []float64{other, 1e4 * other} {
		if twin, err := p.predict(ctx, o.shot.values, effort{rtol: rtol, pieces: mostPieces}); err == nil && p.score(twin) == nil {
			moved, _ := p.whiten(twin, t.slopes, p.axes, true)
			o.solver = o.posterior.shift(floats.SubTo(moved, moved, gradient))
			return o, nil
		}
	}
	o.converged = false
	return o, nil
}

func (o *optimum) result() *Result {
	r := &Result{Score: o.report(o.shot), Converged: o.converged, Relaxed: o.relaxation != nil, optimum: o}
	r.Estimates, r.Correlation = o.estimates(o.shot, &o.posterior, o.solver)
	return r
}
