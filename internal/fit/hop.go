package fit

import (
	"context"
	"slices"
)

// hops reports whether there are many unknowns and few data. Most descents then end on a plateau:
// some rate has become so fast or so slow that it no longer matters.
func (p *plan) hops() bool { return p.shaping() >= 8 && !p.rich() }

// hop draws a few unknowns of the best point again, and goes down from there, until that has long
// brought nothing. Unlike a fresh start, it keeps what the other unknowns have learnt.
func (s *searcher) hop(ctx context.Context) {
	for idle := 0; idle < s.shaping()/2 && s.best.shot != nil && ctx.Err() == nil; idle++ {
		from := s.best.shot
		values, pieces := s.shake(from.values), from.near().pieces
		if s.logs != nil && s.random.IntN(2) == 0 {
			values = s.byMagnitudes(ctx, values, pieces)
		}
		t, err := s.newShooting(ctx, s.axes, values, s.effort(roughRTol, pieces))
		if err != nil {
			continue
		}
		if descend(ctx, t, t.farDamping(), descent{steps: rough.steps, tolerance: 1e-3, goal: from.cost}); t.here.cost < from.cost-0.1*s.unit(from) {
			descend(ctx, t, t.nearDamping(), rough)
			s.offer(ctx, t)
			idle = -1
		}
	}
}

// shake draws some unknowns afresh, or moves them all a little.
func (s *searcher) shake(from []float64) []float64 {
	values, random := slices.Clone(from), s.random
	share, reach := []float64{0.1, 0.25, 0.5}[random.IntN(3)], 0.0
	if random.Float64() < 0.3 {
		share, reach = 0, 0.5+2*random.Float64()
	}
	sure := random.IntN(len(values))
	for k, a := range s.axes {
		if values[k] = a.move(values[k], reach*random.NormFloat64()); k == sure || random.Float64() < share {
			values[k] = s.drawOne(k, random.Float64(), random.IntN(8))
		}
	}
	return values
}
