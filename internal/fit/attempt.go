package fit

import (
	"context"
	"math"
	"slices"
)

// outcome is an attempt with what a result needs of it.
type outcome struct {
	Attempt
	shot       *shot       // nil if the model never ran, or the attempt was read back
	relaxation *relaxation // of a relaxed attempt
	failure    error
	work       int
}

// searcher runs the routes of one start.
type searcher struct {
	*plan
	best outcome
}

// firstPieces bounds the first solve of a start, which has no other to go by.
const firstPieces = 100_000

// manyTimes is the length of a series from which it can hold oscillations, and its residuals be judged.
const manyTimes = 30

var rough = descent{steps: 300, tolerance: 1e-5}

// attempt takes each route that suits the problem, until one leaves nothing but noise.
func (p *plan) attempt(ctx context.Context, l *layer, seed uint64, number int) outcome {
	values := p.draw(seed, number)
	s := searcher{p, outcome{Attempt: Attempt{Start: number, Values: values, Objective: math.Inf(1)}}}
	long := p.longest >= manyTimes
	var closest *relaxation
	for k, o := range openings {
		if l == nil || p.convinces(&s.best) || k > 0 && (!long || !slices.Contains(l.measured, false)) || !long && number%4 != 0 || tune("relax", 1) == 0 {
			break
		}
		if r := s.throughRelaxation(ctx, l, values, o); r != nil && (closest == nil || r.here.readings < closest.here.readings) {
			closest = r
		}
	}
	if !p.convinces(&s.best) && tune("direct", 1) > 0 {
		s.shootFrom(ctx, values, true)
	}
	if !p.convinces(&s.best) && long && (l == nil || p.Model.Events != nil) {
		s.byHorizons(ctx, values)
	}
	if closest != nil && s.lags(closest, 4) {
		s.throughFlows(ctx, closest)
	}
	trace("attempt %d %.6f %v work %d", number, s.best.Objective, s.best.Converged, s.best.work)
	if s.best.shot == nil && s.best.failure != nil {
		s.best.Failure = s.best.failure.Error()
	}
	return s.best
}

func (p *plan) convinces(o *outcome) bool { return o.Converged && o.shot != nil && p.plainNoise(o.shot) }

// plainNoise reports whether there are enough residuals to tell that they are noise, and they are.
func (p *plan) plainNoise(s *shot) bool {
	return p.longest >= manyTimes && len(p.data) >= 10*p.shaping() && p.explained(s) > 0.5 && p.patterns(s) == nil
}

func (s *searcher) offer(at *shot, objective float64, converged bool, r *relaxation) {
	trace("offer %.8g %v %.5g", objective, converged, at.values)
	if b := &s.best; objective < b.Objective {
		b.Values, b.Objective, b.Converged, b.Relaxed, b.shot, b.relaxation = at.values, objective, converged, r != nil, at, r
	}
}

// shootFrom goes down the exact likelihood, from near its optimum or far from it.
func (s *searcher) shootFrom(ctx context.Context, values []float64, far bool) {
	e := effort{roughRTol, firstPieces}
	if s.best.Start == 0 && far && s.best.shot == nil {
		e.pieces = mostPieces
	}
	t, err := s.newShooting(ctx, s.axes, values, e, &s.best.work)
	if err != nil {
		s.best.failure = err
		return
	}
	damping := t.nearDamping()
	if far {
		damping = t.farDamping()
	}
	descend(ctx, t, damping, rough)
	if !t.settled(ctx) && s.plainNoise(t.here) {
		// A sensitive model may have met the solver's error.
		if finer, err := s.newShooting(ctx, s.axes, t.here.values, effort{fineRTol, 10 * t.here.near().pieces}, &s.best.work); err == nil {
			t = finer
			descend(ctx, t, t.nearDamping(), rough)
		}
	}
	s.offer(t.here, t.here.cost, t.settled(ctx), nil)
}

// byHorizons fits the first data, and then ever more. Early on, a wrong period has done little harm.
func (s *searcher) byHorizons(ctx context.Context, values []float64) {
	for share := 1.0 / 32; share < 1; share *= 2 {
		early, err := s.withData(func(e *Experiment) []Datum {
			end := e.T0
			for _, d := range e.Data {
				end = max(end, d.T)
			}
			return slices.DeleteFunc(slices.Clone(e.Data), func(d Datum) bool { return d.T-e.T0 > share*(end-e.T0) })
		})
		if err != nil || len(early.data) < 3*len(s.Unknowns) {
			continue
		}
		t, err := early.newShooting(ctx, early.axes, values, effort{roughRTol, firstPieces}, &s.best.work)
		if err != nil {
			break
		}
		// What so few data cannot tell should stay near its start.
		descend(ctx, t, t.farDamping(), descent{20, 0.1})
		values = t.here.values
	}
	s.shootFrom(ctx, values, false)
}

// throughRelaxation tempers, and goes on with the exact likelihood. It returns the relaxation if that
// is under too much strain to be worth its flows at once.
func (s *searcher) throughRelaxation(ctx context.Context, l *layer, values []float64, o opening) *relaxation {
	r, err := s.relax(ctx, l, values, o, &s.best.work)
	if err != nil {
		return nil
	}
	defer r.close()
	if r.temper(ctx, min(tune("upto", 5)*l.pace, l.span)) != nil {
		return nil
	}
	if s.follows(ctx, r) {
		s.shootFrom(ctx, r.here.values, false)
	}
	if r.strain() > 0.25 {
		return r
	}
	if s.lags(r, 1.2) {
		s.throughFlows(ctx, r)
	}
	return nil
}

// lags reports whether a relaxation follows the data, and that much closer than the best solve does.
func (s *searcher) lags(r *relaxation, factor float64) bool {
	if s.convinces(&s.best) || s.longest < manyTimes {
		return false
	}
	loose := r.shot()
	return loose != nil && s.explained(loose) > 0.7 && (s.best.shot == nil || 1-s.explained(s.best.shot) > factor*(1-s.explained(loose)))
}

// throughFlows tempers on, with solves for links, until the ODE holds over the whole span.
func (s *searcher) throughFlows(ctx context.Context, r *relaxation) {
	defer r.close()
	if r.useFlows(); r.temper(ctx, r.span) != nil {
		return
	}
	growth := r.amplification()
	if growth < hopeless && (s.follows(ctx, r) || growth <= chaotic) {
		s.shootFrom(ctx, r.here.values, false)
	}
	if !s.convinces(&s.best) && growth > chaotic {
		if at, converged := r.finish(ctx); at != nil {
			s.offer(at, at.cost+r.unit(at)*r.here.links, converged, r)
		}
	}
}

// follows reports whether one solve at the relaxation's values stays near enough to the data to go on from.
func (s *searcher) follows(ctx context.Context, r *relaxation) bool {
	at, err := s.shoot(ctx, r.here.values, effort{roughRTol, firstPieces})
	return err == nil && (s.explained(at) > 0.3 || s.longest < manyTimes)
}
