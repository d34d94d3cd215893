package main

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/compiler/inprocess"
	"github.com/pnodegen/pnodegen/internal/fit"
	"github.com/pnodegen/pnodegen/internal/fit/setup"
	"github.com/pnodegen/pnodegen/internal/format/fitreport"
	"github.com/pnodegen/pnodegen/symdiff"
)

// fitJob is a model and its data on their way to a problem.
type fitJob struct {
	*fitFlags
	model   *dsl.Model
	columns []string // the states, and then the outputs
	spec    setup.Spec
	sources [][]source // of each point of each run
	set     map[string]float64

	timeLabel string
	warnings  []string
}

func (f *fitFlags) loadData(cmd *cobra.Command, modelPath string, dataPaths []string) (*fitreport.Report, error) {
	var free []string
	for _, w := range f.wanted {
		free = append(free, stateOrParam(w.Name))
	}
	for _, e := range f.experiments {
		for _, s := range e.settings {
			free = append(free, stateOrParam(s.Name))
		}
	}
	m, err := f.readModel(cmd, modelPath, free)
	if err != nil {
		return nil, err
	}
	f.sources = []any{m}
	j := &fitJob{fitFlags: f, model: m, columns: m.Columns()}
	readData := func() error { return j.readData(dataPaths) }
	for _, step := range []func() error{j.chooseEstimates, j.chooseNoise, readData, j.setExperiments, j.checkNoise, j.keepMeasured, j.compile} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	j.poolRuns()
	plan, err := j.spec.Plan()
	if at, ok := errors.AsType[*setup.PointError](err); ok {
		return nil, fmt.Errorf("%v: %w", j.sources[at.Run][at.Point], err)
	} else if err != nil {
		return nil, usageError{err}
	}
	return &fitreport.Report{
		Title:     filepath.Base(modelPath) + " fitted to " + filepath.Base(dataPaths[0]) + strings.Repeat(" and more", min(len(dataPaths)-1, 1)),
		TimeLabel: j.timeLabel, Problem: &plan.Problem, Columns: j.columns, Spec: &j.spec, Roles: plan.Roles, Set: j.set,
		Result: &fit.Result{Warnings: append(j.warnings, plan.Warnings...)},
	}, nil
}

// chooseEstimates joins what --estimate, --each and --prior say of each name.
func (j *fitJob) chooseEstimates() (err error) {
	said := map[[2]string]bool{}
	for _, w := range j.wanted {
		if w.Name, err = spelled(j.model, w.Name); err != nil {
			return usagef("%s: %v", w.flag, err)
		}
		if said[[2]string{w.flag, w.Name}] {
			return usagef("%s names %s twice", w.flag, w.Name)
		}
		said[[2]string{w.flag, w.Name}] = true
		k := slices.IndexFunc(j.spec.Estimates, func(e setup.Estimate) bool { return e.Name == w.Name })
		if k < 0 {
			j.spec.Estimates = append(j.spec.Estimates, w.Estimate)
			continue
		}
		e := &j.spec.Estimates[k]
		e.Lower, e.Upper, e.Each = max(e.Lower, w.Lower), min(e.Upper, w.Upper), e.Each || w.Each
		if w.Prior.Shape != fit.Flat {
			e.Prior = w.Prior
		}
	}
	if j.spec.Estimates == nil && !j.evaluate {
		var names []string
		for _, p := range j.model.Params {
			names = append(names, p.Name)
		}
		names = append(names, j.columns[:len(j.model.States)]...)
		return usagef("say which parameters and initial values to find, as in --estimate %s", strings.Join(names[:min(len(names), 6)], ","))
	}
	return nil
}

// compile keeps as parameters those that are estimated or differ between experiments.
func (j *fitJob) compile() error {
	varied := map[string]bool{}
	for _, e := range j.spec.Estimates {
		varied[e.Name] = true
	}
	for _, run := range j.spec.Runs {
		for name := range run.Set {
			varied[name] = true
		}
	}
	for _, name := range slices.Sorted(maps.Keys(varied)) {
		if slot, _ := j.model.Resolve(name); slot.Buffer == symdiff.ParamBuffer {
			j.spec.Params = append(j.spec.Params, name)
		}
	}
	// Set beside --estimate, a parameter's value is its first guess.
	var constants []inprocess.Setting
	j.set = map[string]float64{}
	for _, s := range j.settings {
		name, _ := spelled(j.model, s.Name) // empty for a stranger, or one that only keeps noise off
		if before, seen := j.set[name]; seen && before != s.Value {
			return usagef("--set: %s is set to both %v and %v", name, before, s.Value)
		}
		if j.set[cmp.Or(name, s.Name)] = s.Value; !slices.Contains(j.spec.Params, name) {
			constants = append(constants, inprocess.Setting{Name: cmp.Or(name, s.Name), Value: s.Value})
		}
	}
	family, err := inprocess.ForFit(j.model, constants, j.spec.Params)
	if errors.As(err, new(dsl.Diagnostic)) || err != nil && constants == nil {
		return err
	} else if err != nil {
		return usagef("--set: %v", err)
	}
	j.spec.Model, j.spec.Values, j.spec.Y0 = family.Model, family.Params, make([]float64, len(family.Y0))
	for i, name := range j.spec.Params {
		if v, set := j.set[name]; set {
			j.spec.Values[i] = v
		}
	}
	family.Initial(j.spec.Values, j.spec.Y0)
	return nil
}
