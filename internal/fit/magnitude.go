package fit

import "context"

// inLogarithms returns the plan that fits the logarithms of the plainly positive data, all with one
// weight. It is nil if that is no different, or leaves too few.
//
// A model that is far too small has a flat likelihood: it misses each datum by that datum. In
// logarithms it still has a slope, and its scale factors are linear.
func (p *plan) inLogarithms() *plan {
	plain := false
	logs, err := p.withData(func(e *Experiment) (data []Datum) {
		for _, d := range e.Data {
			if plain = plain || d.Transform == Plain; d.Value > 1e-3*p.sizes[d.Column] || d.Transform != Plain {
				data = append(data, Datum{T: d.T, Column: d.Column, Value: d.Value, Transform: Ln, Sigma: Fixed(1)})
			}
		}
		return data
	})
	if err != nil || !plain || 3*len(logs.data) < 2*len(p.data) {
		return nil
	}
	logs.axes = p.axes
	return logs
}

// byMagnitudes returns values at which the model has about the size of the data, or else those given.
func (s *searcher) byMagnitudes(ctx context.Context, values []float64, pieces int) []float64 {
	t, err := s.logs.newShooting(ctx, s.axes, values, s.effort(1e-5, pieces))
	if err != nil {
		return values
	}
	descend(ctx, t, t.farDamping(), descent{steps: 50, tolerance: 0.01})
	return t.here.values
}
