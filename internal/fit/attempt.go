package fit

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// outcome is an attempt with what a search and a result need of it.
type outcome struct {
	Attempt
	shot       *shot       // nil if the model never ran, or the attempt was read back
	relaxation *relaxation // of a relaxed attempt
	sharp      bool        // whether the data determine every unknown there
	work       int
}

// searcher runs the routes of one start.
type searcher struct {
	*hunt
	best   outcome
	hits   int // how many descents have ended at the best
	random *rand.Rand
}

// manyTimes is the length of a series from which it can hold oscillations, and its residuals be judged.
const manyTimes = 30

// mostly is the share of the data's variance that a fit explains if it has their shape.
const mostly = 0.8

var rough = descent{steps: 300, tolerance: 1e-5}

// attempt runs one start.
func (h *hunt) attempt(ctx context.Context, number int) outcome {
	values := h.draw(h.seed, number)
	s := searcher{hunt: h, random: rand.New(rand.NewPCG(h.seed, uint64(number)))}
	s.best.Attempt = Attempt{Start: number, Values: values, Objective: math.Inf(1)}
	if h.smaller != nil {
		values = s.byPart(ctx, values)
	}
	if h.rich() {
		s.searchRich(ctx, values)
	} else {
		s.searchSparse(ctx, values)
	}
	if s.best.shot == nil && number == 0 {
		s.calmDown(ctx, values)
	}
	if s.best.shot != nil {
		s.best.Failure = ""
	}
	return s.best
}

// searchRich is for long series, which may oscillate. It takes each route until it is done.
func (s *searcher) searchRich(ctx context.Context, values []float64) {
	var closest *relaxation
	// A relaxed trajectory can dodge an event on the state, and blame the jump on its noise.
	dodges := s.Model.Events != nil && s.Model.StateSwitches > 0
	simple := s.layer != nil && !s.layer.oscillates()
	if !s.done() && simple {
		s.shootWidely(ctx, values)
	}
	if !s.done() && (s.layer == nil || dodges) {
		s.byHorizons(ctx, values)
	}
	if !s.done() && s.layer != nil {
		closest = s.byRelaxations(ctx, values)
	}
	if !s.done() && !simple {
		s.shootWidely(ctx, values)
	}
	if !s.done() && s.layer != nil && !dodges {
		s.byHorizons(ctx, values)
	}
	if closest != nil && s.lags(closest, 4) {
		s.throughFlows(ctx, closest)
	}
}

// searchSparse is for few data, which say little of the trajectory. Solves come first there.
func (s *searcher) searchSparse(ctx context.Context, values []float64) {
	if s.layer != nil && s.layer.oscillates() && !s.hops() {
		if s.shootFrom(ctx, values, true); s.astray() {
			s.byRelaxations(ctx, values)
		}
		s.retryInLogarithms(ctx, values)
		return
	}
	if s.shootWidely(ctx, values); s.best.Start > 0 && s.hops() {
		s.hop(ctx)
	} else if s.layer != nil && (s.astray() || s.best.Start == 0 && !s.hops() && !s.best.sharp) {
		s.byRelaxations(ctx, values)
	}
}

// shootWidely goes down the exact likelihood, and if that goes astray, again by way of the logarithms.
// With many unknowns a random start seldom gets anywhere without them.
func (s *searcher) shootWidely(ctx context.Context, values []float64) {
	if s.logs == nil || s.best.Start == 0 || !s.hops() {
		s.shootFrom(ctx, values, true)
	}
	s.retryInLogarithms(ctx, values)
}

// retryInLogarithms starts again by way of the logarithms, if the best so far has gone astray.
func (s *searcher) retryInLogarithms(ctx context.Context, values []float64) {
	if s.logs != nil && s.astray() {
		s.shootFrom(ctx, s.byMagnitudes(ctx, values, s.pieces), true)
	}
}

// calmDown shrinks a guess at which the model cannot be solved: mostly it blows up, for rates that are too high.
func (s *searcher) calmDown(ctx context.Context, values []float64) {
	values = slices.Clone(values)
	for round := 0; round < 8 && s.best.shot == nil; round++ {
		for k, v := range values {
			values[k] = s.confined(k, v/4)
		}
		if _, err := s.shoot(ctx, values, s.effort(roughRTol, s.pieces)); err == nil {
			s.shootFrom(ctx, values, true)
		}
	}
}

// done reports whether other routes are needless. Real data seldom leave pure noise, so it is enough
// that three routes have ended at one good optimum.
func (s *searcher) done() bool {
	return s.convinces(&s.best) || s.hits >= 3 && s.best.Converged && !s.best.Relaxed && s.explained(s.best.shot) > 0.9
}

// astray reports whether the best so far leaves much of the data unexplained.
func (s *searcher) astray() bool { return s.best.shot == nil || s.explained(s.best.shot) < mostly }

func (s *searcher) effort(rtol float64, pieces int) effort {
	return effort{rtol: rtol, pieces: pieces, work: &s.best.work}
}

// offer keeps the end of a descent, if it is the best so far.
func (s *searcher) offer(ctx context.Context, t *shooting) {
	if fall := s.best.Objective - t.here.cost; fall > 30*s.best.Slack {
		s.hits = 1
	} else if fall > -30*s.best.Slack {
		s.hits++
	}
	if b := &s.best; t.here.cost < b.Objective-b.Slack || t.here.cost < b.Objective && !b.Converged {
		unit, noise := t.margins()
		b.Slack = 1e-3*unit + min(noise, 0.1*unit*float64(len(s.data)))
		b.Values, b.Objective, b.shot, b.Relaxed, b.relaxation = t.here.values, t.here.cost, t.here, false, nil
		b.Converged, b.sharp = t.settled(ctx), t.sharp()
	}
}

// shootFrom goes down the exact likelihood, from near its optimum or far from it.
func (s *searcher) shootFrom(ctx context.Context, values []float64, far bool) {
	e := s.effort(s.rtol, s.pieces)
	if s.best.Start == 0 && far && s.best.shot == nil {
		e.pieces = mostPieces // the user's own values may simply need many
	}
	t, err := s.newShooting(ctx, s.axes, values, e)
	if err != nil {
		s.best.Failure = cmp.Or(s.best.Failure, err.Error())
		return
	}
	unit, noise := t.margins()
	damping, tolerance := t.nearDamping(), min(max(1e-3, noise/unit), 0.1)
	if far {
		damping, tolerance = t.farDamping(), rough.tolerance // it may have a plateau to cross
	}
	// A crawl is worth its time only if the fit is good, and may yet be compared with others.
	damping = descend(ctx, t, damping, descent{steps: rough.steps, tolerance: tolerance, crawl: 2e-3 * float64(len(s.data))})
	if !s.plainNoise(t.here) && (s.explained(t.here) > 0.5 || s.best.Start == 0 && t.here.cost < s.best.Objective) {
		descend(ctx, t, damping, descent{steps: rough.steps, tolerance: rough.tolerance, goal: s.best.Objective})
	}
	if !t.settled(ctx) && s.plainNoise(t.here) {
		// A sensitive model may have met the solver's error.
		if finer, err := s.newShooting(ctx, s.axes, t.here.values, s.effort(fineRTol, 10*t.here.near().pieces)); err == nil {
			t = finer
			descend(ctx, t, t.nearDamping(), rough)
		}
	}
	s.offer(ctx, t)
}
