package fit

import (
	"maps"
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/base/suggest"
	"github.com/pnodegen/pnodegen/internal/fit/setup"
	"github.com/pnodegen/pnodegen/internal/solver/tangent"
	"github.com/pnodegen/pnodegen/runtime"
)

// Model is a problem with the names of its parameters. Generated packages fill it in.
type Model struct {
	runtime.Problem
	Names []string
	// Pinned names the states whose Y0 never follows the parameters. Nor does one that differs from the model's.
	Pinned []string
}

func invalid(format string, args ...any) error { return fault.New(runtime.ErrInvalid, format, args...) }

// plan turns the spec into the engine's problem.
func (m Model) plan(spec Spec) (*setup.Plan, error) {
	if m.Model == nil || m.Model.Slopes == nil || len(m.Y0) != len(m.Model.States) || len(m.Params) != m.Model.Params || len(m.Names) != len(m.Params) {
		return nil, invalid("the problem does not fit its model; start from the generated package's New")
	}
	if fault.FirstNotFinite(slices.Concat(m.Params, m.Y0, []float64{m.T0})) >= 0 {
		return nil, invalid("a parameter, an initial value or T0 is not finite")
	}
	s := setup.Spec{Model: m.Model, Params: m.Names, Values: m.Params, Y0: m.Y0, T0: m.T0, Noise: map[int]setup.Noise{}}
	for _, u := range spec.Estimate {
		if _, err := find("parameter or state", u.Name, slices.Concat(m.Names, m.Model.States)); err != nil {
			return nil, err
		}
		if law := u.Prior.law; u.Prior != (Prior{}) && !(law.Width > 0 && fault.Finite(law.Width+law.Centre)) {
			return nil, invalid("the prior of %s has the centre %v and the width %v", u.Name, law.Centre, law.Width)
		}
		if u.Lower == 0 && u.Upper == 0 {
			u.Lower, u.Upper = math.Inf(-1), math.Inf(1)
		}
		s.Estimates = append(s.Estimates, setup.Estimate{Name: u.Name, Lower: u.Lower, Upper: u.Upper, Prior: u.Prior.law, Each: u.Each})
	}
	for _, name := range slices.Sorted(maps.Keys(spec.Noise)) {
		column, err := m.column(name)
		if err != nil {
			return nil, err
		}
		s.Noise[column] = setup.Noise{Std: spec.Noise[name].Std, Log: spec.Noise[name].LogNormal}
	}
	for _, e := range spec.Data {
		run, err := m.run(e, m.pinned(spec))
		if err != nil {
			return nil, err
		}
		s.Runs = append(s.Runs, run)
	}
	plan, err := s.Plan()
	if err != nil {
		return nil, invalid("%v", err)
	}
	return plan, nil
}

// pinned returns the initial values that are neither estimated nor the model's own.
func (m Model) pinned(spec Spec) map[string]float64 {
	initial, pinned := tangent.NewFunction(m.Model.Slopes.Initial, len(m.Y0), m.Params), map[string]float64{}
	initial.At(m.T0, m.Y0)
	for i, name := range m.Model.States {
		if math.Abs(m.Y0[i]-initial.Values[i]) > 1e-13*math.Abs(m.Y0[i]) || slices.Contains(m.Pinned, name) {
			pinned[name] = m.Y0[i]
		}
	}
	for _, u := range spec.Estimate {
		delete(pinned, u.Name)
	}
	return pinned
}

func (m Model) run(e Experiment, set map[string]float64) (setup.Run, error) {
	run := setup.Run{Name: e.Name, Set: set}
	maps.Copy(set, e.Set)
	for _, series := range e.Series {
		column, err := m.column(series.Name)
		if err != nil {
			return run, err
		}
		if len(series.Values) != len(series.T) || series.Std != nil && len(series.Std) != len(series.T) {
			return run, invalid("the series %s has %d times, %d values and %d standard deviations", series.Name, len(series.T), len(series.Values), len(series.Std))
		}
		for n, v := range series.Values {
			point := setup.Point{T: series.T[n], Value: v, Column: column}
			if series.Std != nil {
				point.Std = series.Std[n]
			}
			if !math.IsNaN(v) {
				run.Points = append(run.Points, point)
			}
		}
	}
	return run, nil
}

func (m Model) column(name string) (int, error) {
	return find("state or auxiliary output", name, slices.Concat(m.Model.States, m.Model.Aux))
}

func find(what, name string, names []string) (int, error) {
	if k := slices.Index(names, name); k >= 0 {
		return k, nil
	}
	if other, ok := suggest.Closest(name, names); ok {
		return 0, invalid("no %s is named %q; did you mean %q?", what, name, other)
	}
	return 0, invalid("no %s is named %q", what, name)
}
