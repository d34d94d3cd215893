package fit

import (
	"context"
	"slices"
)

// early returns the plan for that share of each experiment's span.
func (p *plan) early(share float64) (*plan, error) {
	return p.withData(func(e *Experiment) []Datum {
		end := e.T0
		for _, d := range e.Data {
			end = max(end, d.T)
		}
		return slices.DeleteFunc(slices.Clone(e.Data), func(d Datum) bool { return d.T-e.T0 > share*(end-e.T0) })
	})
}

// byHorizons fits the first data, and then ever more. Early on, a wrong period has done little harm.
func (s *searcher) byHorizons(ctx context.Context, values []float64) {
	for share := float64(s.shaping()+2) / float64(len(s.data)); share < 1; share *= 1.6 {
		early, err := s.early(share)
		if err != nil || len(early.data) <= s.shaping() {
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

// longSeries is the length past which a search begins on a part of the data.
const longSeries = 1000

// part returns the hunt on a quarter of long series, or nil: the first quarter if that still holds many
// of their paces, and otherwise every fourth datum.
func (h *hunt) part(ctx context.Context) *hunt {
	if h.longest <= longSeries {
		return nil
	}
	p, err := h.early(0.25)
	if h.layer == nil || h.layer.span < 200*h.layer.pace {
		p, err = h.withData(func(e *Experiment) (data []Datum) {
			seen := make([]int, len(h.sizes))
			for _, d := range e.Data {
				if seen[d.Column]++; seen[d.Column]%4 == 1 {
					data = append(data, d)
				}
			}
			return data
		})
	}
	if err != nil || 4*p.longest > 3*h.longest {
		return nil
	}
	return p.newHunt(ctx, h.seed)
}

// byPart searches on a part of the data, and goes on from there with all. It returns the values from which
// other routes should start.
func (s *searcher) byPart(ctx context.Context, values []float64) []float64 {
	o := s.smaller.attempt(ctx, s.best.Start)
	if s.best.work += o.work; o.shot == nil {
		return values
	}
	if !o.Relaxed {
		s.shootFrom(ctx, o.Values, false)
	}
	if !s.smaller.convinces(&o) {
		return values
	}
	return o.Values
}
