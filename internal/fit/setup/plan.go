package setup

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/pnodegen/pnodegen/internal/fit"
)

// Plan checks the spec and builds its problem. Experiments and their data keep the order of Runs
// and Points, and the estimated noises come after all other unknowns.
func (s *Spec) Plan() (*Plan, error) {
	if len(s.Runs) == 0 {
		return nil, errors.New("there are no measurements")
	}
	p := &Plan{Problem: fit.Problem{Model: s.Model}, noises: map[int]int{}}
	for _, run := range s.Runs {
		e := fit.Experiment{Name: run.Name, T0: s.T0, Condition: fit.Condition{States: map[int]fit.Value{}}}
		for _, v := range s.Values {
			e.Params = append(e.Params, fit.Fixed(v))
		}
		for _, name := range slices.Sorted(maps.Keys(run.Set)) {
			if err := s.assign(&e.Condition, name, fit.Fixed(run.Set[name])); err != nil {
				return nil, err
			}
		}
		p.Experiments = append(p.Experiments, e)
	}
	for k, e := range s.Estimates {
		if slices.ContainsFunc(s.Estimates[:k], func(other Estimate) bool { return other.Name == e.Name }) {
			return nil, fmt.Errorf("%s is estimated twice", e.Name)
		}
		if err := s.estimate(p, e); err != nil {
			return nil, err
		}
	}
	for r, run := range s.Runs {
		for i, point := range run.Points {
			d, err := s.datum(p, point)
			if err != nil {
				return nil, &PointError{r, i, err.Error()}
			}
			p.Experiments[r].Data = append(p.Experiments[r].Data, d)
		}
	}
	return p, nil
}

// find returns the index of a parameter, or else of a state.
func (s *Spec) find(name string) (index int, state bool, err error) {
	if i := slices.Index(s.Params, name); i >= 0 {
		return i, false, nil
	}
	if i := slices.Index(s.Model.States, name); i >= 0 {
		return i, true, nil
	}
	return 0, false, fmt.Errorf("no parameter or state is named %q", name)
}

func (s *Spec) assign(c *fit.Condition, name string, v fit.Value) error {
	i, state, err := s.find(name)
	if state {
		c.States[i] = v
	} else if err == nil {
		c.Params[i] = v
	}
	return err
}

// estimate adds the unknowns of one name: one for all runs that do not set it, or one for each.
func (s *Spec) estimate(p *Plan, e Estimate) error {
	i, state, err := s.find(e.Name)
	if err != nil {
		return err
	}
	u := fit.Unknown{Name: e.Name, Lower: e.Lower, Upper: e.Upper, Prior: e.Prior}
	if state {
		u.Start = s.Y0[i]
	} else {
		u.Start = s.Values[i]
	}
	if e.Prior.Transform != fit.Plain {
		u.Lower, u.Scale = max(u.Lower, 0), fit.Log
	}
	if !(u.Lower < u.Upper) {
		return fmt.Errorf("the bounds of %s leave no room: %v is not below %v", e.Name, u.Lower, u.Upper)
	}
	if u.Start < u.Lower || u.Start > u.Upper || u.Scale == fit.Log && u.Start == 0 {
		p.Warnings = append(p.Warnings, fmt.Sprintf("%s = %v is out of its bounds, so the fit starts from %.4g", e.Name, u.Start, Inside(u)))
		u.Start = Inside(u)
	}
	before := len(p.Unknowns)
	for r, run := range s.Runs {
		if _, set := run.Set[e.Name]; set {
			continue
		}
		if role := (Role{Name: e.Name, Run: -1, State: state}); e.Each || len(p.Unknowns) == before {
			if e.Each && len(s.Runs) > 1 {
				u.Name, role.Run = e.Name+"["+cmp.Or(run.Name, strconv.Itoa(r+1))+"]", r
			}
			p.Unknowns, p.Roles = append(p.Unknowns, u), append(p.Roles, role)
		}
		if err := s.assign(&p.Experiments[r].Condition, e.Name, fit.Estimated(len(p.Unknowns)-1)); err != nil {
			return err
		}
	}
	if len(p.Unknowns) == before {
		return fmt.Errorf("%s cannot be estimated, since every experiment sets it", e.Name)
	}
	return nil
}

// Inside returns a point well within the bounds.
func Inside(u fit.Unknown) float64 {
	switch {
	case math.IsInf(u.Lower, -1) && math.IsInf(u.Upper, 1):
		return 1
	case math.IsInf(u.Upper, 1):
		return u.Lower + cmp.Or(math.Abs(u.Lower), 1)
	case math.IsInf(u.Lower, -1):
		return u.Upper - cmp.Or(math.Abs(u.Upper), 1)
	case u.Lower > 0:
		return math.Sqrt(u.Lower) * math.Sqrt(u.Upper)
	}
	return u.Lower/2 + u.Upper/2
}
