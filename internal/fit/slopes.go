package fit

import (
	"context"
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/solver/tangent"
)

// slopes holds the derivatives of each datum's mean by each unknown, and those of its noise if the
// model computes any.
type slopes struct{ mean, sigma tangent.Matrix }

func (p *plan) newSlopes() slopes {
	s := slopes{mean: tangent.NewMatrix(len(p.data), len(p.Unknowns))}
	if p.modelled {
		s.sigma = tangent.NewMatrix(len(p.data), len(p.Unknowns))
	}
	return s
}

func (r *run) seeds(c *Condition) []int {
	seeds := make([]int, len(c.Params))
	for j, v := range c.Params {
		seeds[j] = r.seed(v)
	}
	return seeds
}

// launch returns a carrier with the derivatives at a leg's start, after the events there.
func (p *plan) launch(ctx context.Context, r *run, l *leg, accuracy float64) (*tangent.Carrier, error) {
	seeds := r.seeds(l.condition)
	c := tangent.New(l.Model, l.Params, seeds, len(r.unknowns), accuracy)
	if l.rest != nil {
		before, err := p.launch(ctx, r, l.rest, accuracy)
		if err == nil && l.rest.curve != nil {
			before.Begin(l.rest.curve, l.rest.events)
			err = before.Advance(ctx, l.rest.T1)
		}
		if err != nil {
			return nil, err
		}
		c.S = before.S
	}
	initial := tangent.NewFunction(p.Model.Slopes.Initial, p.d, l.Params)
	initial.At(l.T0, l.start)
	for i := range p.d {
		if v, set := l.condition.States[i]; set {
			if clear(c.S.Row(i)); r.seed(v) >= 0 {
				c.S.Row(i)[r.seed(v)] = 1
			}
		} else if l.rest == nil || slices.Contains(l.fresh, i) {
			clear(c.S.Row(i))
			initial.Add(c.S.Row(i), 1, i, tangent.Matrix{}, seeds, nil)
		}
	}
	c.Fire(l.Start, nil)
	c.Settle(l.T0, l.Y0)
	return c, nil
}

// carry finds the slopes from the model's exact derivatives.
func (p *plan) carry(ctx context.Context, s *shot) (slopes, error) {
	out, y := p.newSlopes(), make([]float64, p.d)
	for k := range p.runs {
		r, l := &p.runs[k], s.legs[k]
		if len(r.unknowns) == 0 {
			continue
		}
		c, err := p.launch(ctx, r, l, s.accuracy())
		if err != nil {
			return out, p.explain(r, err)
		}
		if l.curve != nil {
			c.Begin(l.curve, l.events)
		}
		outputs, seeds := tangent.NewFunction(l.Model.Slopes.Outputs, p.d, l.Params), r.seeds(l.condition)
		room := make([]float64, len(r.unknowns))
		write := func(to []float64, column int) {
			row := room
			if column < p.d {
				row = c.S.Row(column)
			} else {
				clear(row)
				outputs.Add(row, 1, column-p.d, c.S, seeds, nil)
			}
			for j, k := range r.unknowns {
				to[k] = row[j]
			}
		}
		for i, now := r.from, math.NaN(); i < r.to; i++ {
			datum := &p.data[i]
			if t := min(datum.T, l.T1); t != now {
				if now = t; l.curve != nil && t > l.T0 {
					if err := c.Advance(ctx, t); err != nil {
						return out, p.explain(r, err)
					}
				}
				l.at(t, y)
				outputs.At(t, y)
			}
			if write(out.mean.Row(i), datum.Column); datum.Sigma.source == column {
				write(out.sigma.Row(i), datum.Sigma.index)
			}
		}
	}
	return out, nil
}
