package fit

import (
	"context"
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/solver/tangent"
	"github.com/pnodegen/pnodegen/runtime/abi"
	"gonum.org/v1/gonum/floats"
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
	seeds := r.seeds(l.Condition)
	c := tangent.New(l.Model, l.Request.Params, seeds, len(r.unknowns), accuracy)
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
	initial := tangent.NewFunction(p.Model.Slopes.Initial, p.d, l.Request.Params)
	initial.At(l.T0, l.start)
	for i := range p.d {
		if v, set := l.States[i]; set {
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
		outputs, seeds := tangent.NewFunction(l.Model.Slopes.Outputs, p.d, l.Request.Params), r.seeds(l.Condition)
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

// across returns the change of every mean and noise over a short step either way along a direction.
// At a bound it goes one way only.
func (p *plan) across(ctx context.Context, s *shot, direction []float64) (change *shot, err error) {
	e, reach := s.near(), 1e-5
	e.rtol, e.pieces = min(s.rtol, 1e-9), min(10*e.pieces, mostPieces)
	var ends [2]*shot
	for side, sign := range []float64{reach, -reach} {
		if ends[side], err = p.predict(ctx, moveAll(p.axes, s.values, floats.ScaleTo(slices.Clone(direction), sign, direction)), e); err != nil {
			return nil, err
		}
	}
	floats.Sub(ends[0].values, ends[1].values)
	floats.Sub(ends[0].mean, ends[1].mean)
	floats.Sub(ends[0].sigma, ends[1].sigma)
	return ends[0], nil
}

// difference finds the slopes from solves at neighbouring values.
func (p *plan) difference(ctx context.Context, s *shot) (slopes, error) {
	out := p.newSlopes()
	for k, a := range p.axes {
		if p.noise[k] || a.lower == a.upper {
			continue
		}
		direction := make([]float64, len(p.axes))
		direction[k] = 1
		change, err := p.across(ctx, s, direction)
		if err != nil {
			return out, err
		}
		for i := range p.data {
			if out.mean.Row(i)[k] = change.mean[i] / change.values[k]; p.modelled {
				out.sigma.Row(i)[k] = change.sigma[i] / change.values[k]
			}
		}
	}
	return out, nil
}

// differentiate finds a shot's slopes. The exact ones leave out delays and sliding. With events or
// algebraic equations they are checked along one direction, since those have forms that they miss.
func (p *plan) differentiate(ctx context.Context, s *shot) (slopes, error) {
	if p.delayed() || slices.ContainsFunc(s.legs, (*leg).slides) {
		return p.difference(ctx, s)
	}
	exact, err := p.carry(ctx, s)
	if p.Model.Events == nil && p.Model.Algebra == nil || ctx.Err() != nil {
		return exact, err
	}
	if err == nil {
		direction := make([]float64, len(p.axes))
		for k := range direction {
			direction[k] = math.Sin(float64(1 + 5*k))
		}
		change, err := p.across(ctx, s, direction)
		if err != nil {
			return exact, ctx.Err()
		}
		miss, size := 0.0, 0.0
		for i, v := range change.mean {
			unit := p.sizes[p.data[i].Column] + 1e-300
			miss, size = miss+math.Abs(v-floats.Dot(exact.mean.Row(i), change.values))/unit, size+math.Abs(v)/unit
		}
		if miss <= 0.01*size+1e-9*float64(len(p.data)) {
			return exact, nil
		}
	}
	return p.difference(ctx, s)
}

// delayed reports whether the model remembers more than its states: a past, or events that are under way.
func (p *plan) delayed() bool {
	m := p.Model
	return m.Events != nil && m.Events.Queue != nil || m.Inputs != nil && slices.ContainsFunc(m.Inputs.List, func(in abi.Input) bool { return in.Table < 0 })
}
