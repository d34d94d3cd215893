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
	// The bars hold the solver's error, so a rough solve will do where a fine one fails.
	err := o.polish(ctx, values, fineRTol)
	if err != nil {
		err = o.polish(ctx, values, roughRTol)
	}
	return o, err
}

// polish goes down the exact likelihood. The solver's error is how far a twin solve, to another
// tolerance, would move the optimum.
func (o *optimum) polish(ctx context.Context, values []float64, rtol float64) error {
	twins := make(chan *shot, 1)
	go func() { twins <- o.twin(ctx, values, rtol) }()
	t, err := o.newShooting(ctx, o.axes, values, effort{rtol: rtol, pieces: mostPieces})
	if err != nil {
		<-twins
		return err
	}
	first := t.here
	descend(ctx, t, t.nearDamping()/100, fine)
	o.shot, o.converged = t.here, t.settled(ctx)
	gradient, rows := o.whiten(o.shot, t.slopes, o.axes, true)
	o.posterior = o.newPosterior(o.shot, rows)

	// The error barely changes over a polish, unless that went far.
	twin := <-twins
	if first.cost-o.shot.cost > 10*o.unit(o.shot) {
		first, twin = o.shot, o.twin(ctx, o.shot.values, rtol)
	}
	if twin != nil {
		floats.Add(twin.mean, floats.SubTo(make([]float64, len(twin.mean)), o.shot.mean, first.mean))
		twin.values, twin.sigma = o.shot.values, slices.Clone(o.shot.sigma)
	}
	if twin == nil || o.score(twin) != nil {
		o.converged = false
		return nil
	}
	moved, _ := o.whiten(twin, t.slopes, o.axes, true)
	o.solver = o.posterior.shift(floats.SubTo(moved, moved, gradient))
	return nil
}

// twin solves to a tighter tolerance, or if that fails to a looser one. It is nil if both do.
func (p *plan) twin(ctx context.Context, values []float64, rtol float64) *shot {
	for _, other := range []float64{rtol / 100, rtol * 100} {
		if s, err := p.predict(ctx, values, effort{rtol: other, pieces: mostPieces}); err == nil {
			return s
		}
	}
	return nil
}

func (o *optimum) result() *Result {
	r := &Result{Score: o.report(o.shot), Converged: o.converged, Relaxed: o.relaxation != nil, optimum: o}
	r.Estimates, r.Correlation = o.estimates(o.shot, &o.posterior, o.solver)
	return r
}
