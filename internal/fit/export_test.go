package fit

import (
	"context"
	"slices"
)

// HasExactSlopes reports whether the slopes at the start are the model's own derivatives.
func HasExactSlopes(ctx context.Context, problem *Problem) bool {
	p, _ := newPlan(problem)
	s, _ := p.shoot(ctx, p.draw(0, 0), effort{rtol: fineRTol, pieces: mostPieces})
	exact, _ := p.carry(ctx, s)
	used, _ := p.differentiate(ctx, s)
	return slices.Equal(exact.mean.Data, used.mean.Data)
}

// Relax returns the values at which the smoother alone ends.
func Relax(ctx context.Context, problem *Problem) []float64 {
	p, _ := newPlan(problem)
	r, _ := p.relax(ctx, p.newLayer(), p.draw(0, 0), openings[0], effort{rtol: roughRTol, pieces: mostPieces})
	_ = r.temper(ctx, r.span)
	return r.here.values
}
