package fit

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/pnodegen/pnodegen/internal/base/fault"
)

// outcome is an attempt with what a search and a result need of it.
type outcome struct {
	Attempt
	shot       *shot       // nil if the model never ran, or the attempt was read back
	relaxation *relaxation // of a relaxed attempt
	sharp      bool        // whether the data determine every unknown there
	work       int
}

// hunt is what the starts of a fit share.
type hunt struct {
	*plan
	seed   uint64
	layer  *layer // nil if the problem suits no relaxation
	logs   *plan  // nil if it has none in logarithms
	pieces int    // bounds a solve that has no neighbour to go by
}

// newHunt solves once, to learn how long a solve may be.
func (p *plan) newHunt(ctx context.Context, seed uint64) *hunt {
	h := &hunt{plan: p, seed: seed, layer: p.newLayer(), logs: p.inLogarithms(), pieces: 3000 + 20*p.longest}
	if s, err := p.predict(ctx, p.draw(seed, 0), effort{rtol: 1e-4, pieces: 10 * h.pieces}); err == nil {
		h.pieces = max(h.pieces, s.near().pieces)
	} else if errors.Is(err, fault.ErrStepLimit) {
		h.pieces *= 10
	}
	return h
}

// searcher runs the routes of one start.
type searcher struct {
	*hunt
	best   outcome
	random *rand.Rand
}

// manyTimes is the length of a series from which it can hold oscillations, and its residuals be judged.
const manyTimes = 30

var rough = descent{steps: 300, tolerance: 1e-5}

// attempt takes each route that suits the problem, until one leaves nothing but noise.
func (h *hunt) attempt(ctx context.Context, number int) outcome {
	values := h.draw(h.seed, number)
	s := searcher{h, outcome{Attempt: Attempt{Start: number, Values: values, Objective: math.Inf(1)}}, rand.New(rand.NewPCG(h.seed, uint64(number)))}
	var closest *relaxation
	for _, route := range []struct {
		suits func() bool
		take  func()
	}{
		{func() bool { return h.layer != nil && (h.rich() || number == 0 || number%4 == 0 && !h.hops()) }, func() { closest = s.byRelaxations(ctx, values) }},
		{func() bool { return number == 0 || !h.hops() || h.logs == nil }, func() { s.shootFrom(ctx, values, true) }},
		{func() bool {
			return h.logs != nil && (s.best.shot == nil || !h.rich() && h.explained(s.best.shot) < 0.8)
		}, func() {
			s.shootFrom(ctx, s.byMagnitudes(ctx, values, h.pieces), true)
		}},
		{func() bool { return h.rich() && (h.layer == nil || h.Model.Events != nil) }, func() { s.byHorizons(ctx, values) }},
		{func() bool { return closest != nil && s.lags(closest, 4) }, func() { s.throughFlows(ctx, closest) }},
		{h.hops, func() { s.hop(ctx) }},
	} {
		if !h.convinces(&s.best) && route.suits() {
			route.take()
		}
	}
	if s.best.shot != nil {
		s.best.Failure = ""
	}
	trace("attempt %d %.6f %v work %d", number, s.best.Objective, s.best.Converged, s.best.work)
	return s.best
}

func (p *plan) convinces(o *outcome) bool {
	return o.Converged && o.shot != nil && p.plainNoise(o.shot)
}

// plainNoise reports whether there are enough residuals to tell that they are noise, and they are.
func (p *plan) plainNoise(s *shot) bool {
	return p.rich() && p.explained(s) > 0.5 && p.patterns(s) == nil
}

// rich reports whether the data are long series, and far outnumber the unknowns.
func (p *plan) rich() bool { return p.longest >= manyTimes && len(p.data) >= 6*p.shaping() }

func (s *searcher) effort(rtol float64, pieces int) effort {
	return effort{rtol, pieces, &s.best.work}
}

// offer keeps the end of a descent, if it is the best so far.
func (s *searcher) offer(ctx context.Context, t *shooting) {
	trace("offer %.8g %.5g", t.here.cost, t.here.values)
	if b := &s.best; t.here.cost < b.Objective {
		b.Values, b.Objective, b.shot, b.Relaxed, b.relaxation = t.here.values, t.here.cost, t.here, false, nil
		b.Converged, b.sharp = t.settled(ctx), t.sharp()
	}
}

// shootFrom goes down the exact likelihood, from near its optimum or far from it.
func (s *searcher) shootFrom(ctx context.Context, values []float64, far bool) {
	e := s.effort(roughRTol, s.pieces)
	if s.best.Start == 0 && far && s.best.shot == nil {
		e.pieces = mostPieces // the user's own values may simply need many
	}
	t, err := s.newShooting(ctx, s.axes, values, e)
	if err != nil {
		s.best.Failure = cmp.Or(s.best.Failure, err.Error())
		return
	}
	damping := t.nearDamping()
	if far {
		damping = t.farDamping()
	}
	descend(ctx, t, damping, rough)
	if !t.settled(ctx) && s.plainNoise(t.here) {
		// A sensitive model may have met the solver's error.
		if finer, err := s.newShooting(ctx, s.axes, t.here.values, s.effort(fineRTol, 10*t.here.near().pieces)); err == nil {
			t = finer
			descend(ctx, t, t.nearDamping(), rough)
		}
	}
	s.offer(ctx, t)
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
		t, err := early.newShooting(ctx, early.axes, values, s.effort(roughRTol, s.pieces))
		if err != nil {
			break
		}
		// What so few data cannot tell should stay near its start.
		descend(ctx, t, t.farDamping(), descent{steps: 20, tolerance: 0.1})
		values = t.here.values
	}
	s.shootFrom(ctx, values, false)
}
