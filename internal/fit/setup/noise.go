package setup

import (
	"fmt"
	"math"

	"github.com/pnodegen/pnodegen/internal/fit"
)

// datum checks a point and gives it its noise, which it adds to the unknowns if need be.
func (s *Spec) datum(p *Plan, point Point) (fit.Datum, error) {
	noise := s.Noise[point.Column]
	d := fit.Datum{T: point.T, Column: point.Column, Value: point.Value, Shape: fit.Normal}
	name, ok := s.column(point.Column)
	switch {
	case !ok:
		return d, fmt.Errorf("the model has no column %d", point.Column)
	case !(point.T >= s.T0):
		return d, fmt.Errorf("%s is measured at t = %v, before the model starts at t = %v", name, point.T, s.T0)
	case math.IsNaN(point.Value) || math.IsInf(point.Value, 0):
		return d, fmt.Errorf("%s is measured as %v", name, point.Value)
	case noise.Log && point.Value <= 0:
		return d, fmt.Errorf("%s is measured as %v, but log-normal noise needs positive values; leave it out, or use additive noise", name, point.Value)
	case !(noise.Std >= 0) || math.IsInf(noise.Std, 0) || noise.Std == 0 && (point.Std < 0 || math.IsInf(point.Std, 0)):
		return d, fmt.Errorf("the standard deviation of %s must be positive and finite", name)
	}
	known := point.Std
	if noise.Log {
		d.Transform, known = fit.Ln, math.Sqrt(math.Log1p(known/point.Value*known/point.Value))
	}
	switch k, seen := p.noises[point.Column]; {
	case noise.Std > 0:
		d.Sigma = fit.Fixed(noise.Std)
	case known > 0:
		d.Sigma = fit.Fixed(known)
	case seen:
		d.Sigma = fit.Estimated(k)
	default:
		d.Sigma, p.noises[point.Column] = fit.Estimated(len(p.Unknowns)), len(p.Unknowns)
		p.Unknowns = append(p.Unknowns, fit.Unknown{Name: "noise(" + name + ")", Upper: math.Inf(1), Scale: fit.Log})
		p.Roles = append(p.Roles, Role{Name: name, Run: -1, Noise: true})
	}
	return d, nil
}

func (s *Spec) column(c int) (string, bool) {
	switch states := len(s.Model.States); {
	case c < 0 || c >= states+len(s.Model.Aux):
		return "", false
	case c < states:
		return s.Model.States[c], true
	default:
		return s.Model.Aux[c-states], true
	}
}
