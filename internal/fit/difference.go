package fit

import (
	"context"
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/runtime/abi"
	"gonum.org/v1/gonum/floats"
)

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

// differentiate finds a shot's slopes. The exact ones leave out delays and sliding, and solve dense
// systems, which for many states and few unknowns cost far more than the solves do. With events or
// algebraic equations they are checked along one direction, since those have forms that they miss.
func (p *plan) differentiate(ctx context.Context, s *shot) (slopes, error) {
	if large := p.d*p.d > 1000*min(len(p.axes), 250); large || p.delayed() || slices.ContainsFunc(s.legs, (*leg).slides) {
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
