package fit

import (
	"context"
	"slices"
)

// byRelaxations tries the openings in turn. It returns the one closest to the data, of those under too
// much strain to be worth their flows at once.
func (s *searcher) byRelaxations(ctx context.Context, values []float64) (closest *relaxation) {
	for _, o := range openings {
		if r := s.open(ctx, values, o); r != nil && r.strain() <= 0.25 && s.lags(r, 1.2) {
			s.throughFlows(ctx, r)
		} else if r != nil && (closest == nil || r.here.readings < closest.here.readings) {
			closest = r
		}
		if s.done() || !s.rich() || o.stiff && !slices.Contains(s.layer.measured, false) {
			break
		}
	}
	return closest
}

// open tempers until the ODE holds over a few of the data's paces, and tries the exact likelihood from there.
func (s *searcher) open(ctx context.Context, values []float64, o opening) *relaxation {
	r, err := s.relax(ctx, s.layer, values, o, s.effort(1e-5, 2000))
	if err != nil {
		return nil
	}
	defer r.close()
	if r.temper(ctx, min(5*r.pace, r.span)) != nil {
		return nil
	}
	if s.follows(ctx, r) {
		s.shootFrom(ctx, r.here.values, false)
	}
	return r
}

// follows reports whether one solve at the relaxation's values stays near enough to the data to go on from.
func (s *searcher) follows(ctx context.Context, r *relaxation) bool {
	at, err := s.shoot(ctx, r.here.values, s.effort(roughRTol, s.pieces))
	return err == nil && (!s.rich() || s.explained(at) > 0.3)
}

// lags reports whether a relaxation follows the data, and that much closer than the best solve does.
func (s *searcher) lags(r *relaxation, factor float64) bool {
	if s.done() || !s.rich() {
		return false
	}
	loose := r.shot()
	return loose != nil && s.explained(loose) > 0.7 && (s.best.shot == nil || 1-s.explained(s.best.shot) > factor*(1-s.explained(loose)))
}

// throughFlows tempers on, with solves for links, until the ODE holds over the whole span.
func (s *searcher) throughFlows(ctx context.Context, r *relaxation) {
	defer r.close()
	if r.useFlows(); r.temper(ctx, min(100*r.pace, r.span)) != nil {
		return
	}
	// Chaos forgets sooner than that, so only other models gain from more.
	growth := r.amplification()
	if growth < hopeless && 2*r.memory < r.span {
		if r.memory *= 3; r.temper(ctx, r.span) != nil {
			return
		}
	}
	if growth < hopeless && (growth <= chaotic || s.follows(ctx, r)) {
		s.shootFrom(ctx, r.here.values, false)
	}
	if s.done() || growth <= chaotic {
		return
	}
	at, converged := r.finish(ctx)
	if at == nil {
		return
	}
	// A model that is sensitive enough can be nudged through any data. So each datum's worth of freedom
	// costs what a parameter does by Akaike's criterion, and there must be few.
	free := r.leverage(ctx)
	if objective := at.cost + r.unit(at)*(r.here.links+free); free < float64(len(s.data))/3 && objective < s.best.Objective {
		b := &s.best
		b.Values, b.Objective, b.shot, b.Relaxed, b.relaxation = at.values, objective, at, true, r
		b.Converged, b.sharp, b.Slack = converged, converged, 0.01*r.unit(at)
	}
}
