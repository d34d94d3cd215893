package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pnodegen/pnodegen/internal/fit/setup"
	"github.com/pnodegen/pnodegen/internal/format/datafile"
)

// readData reads the files, and makes a run of each of their experiments.
func (j *fitJob) readData(paths []string) error {
	o := j.data
	o.Outputs, o.T0, o.T1 = j.columns, j.model.T0, j.model.T1
	if j.span != nil {
		o.T0, o.T1 = j.span[0], j.span[1]
	}
	for _, p := range j.model.Params {
		o.Settings = append(o.Settings, p.Name)
	}
	for _, s := range j.model.States {
		o.Settings = append(o.Settings, s.Name+"(0)")
	}
	if err := o.Check(); err != nil {
		return usagef("--match: %v", err)
	}
	j.spec.T0 = o.T0
	for i, path := range paths {
		if slices.Contains(paths[:i], path) {
			return usagef("%s is named twice, so its data would count double", path)
		}
		data, err := o.Read(path)
		if errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("the data file %s does not exist", path)
		} else if err != nil {
			return err
		}
		j.timeLabel, j.warnings = cmp.Or(j.timeLabel, data.TimeHeading), append(j.warnings, data.Warnings...)
		for _, e := range data.Experiments {
			if len(paths) > 1 {
				e.Name = strings.TrimSuffix(fileLabel(path, paths)+"/"+e.Name, "/")
			}
			if err := j.addRun(path, e, o); err != nil {
				return err
			}
		}
	}
	return nil
}

// fileLabel is the file's bare name, unless another has that too.
func fileLabel(path string, all []string) string {
	stem := func(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }
	if slices.ContainsFunc(all, func(other string) bool { return other != path && stem(other) == stem(path) }) {
		return filepath.ToSlash(path)
	}
	return stem(path)
}

// source is where a point was read.
type source struct {
	path string
	line int
}

func (s source) String() string { return fmt.Sprintf("%s:%d", s.path, s.line) }

func (j *fitJob) addRun(path string, e datafile.Experiment, o datafile.Options) error {
	run, sources := setup.Run{Name: e.Name, Set: map[string]float64{}}, []source(nil)
	for _, s := range e.Set {
		name, err := spelled(j.model, o.Settings[s.Index])
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		run.Set[name] = s.Value
	}
	hasStd := map[int]bool{}
	for _, p := range e.Points {
		hasStd[p.Output] = hasStd[p.Output] || !math.IsNaN(p.Std)
	}
	for _, p := range e.Points {
		at := source{path, p.Line}
		if hasStd[p.Output] && !(p.Std > 0) && j.spec.Noise[p.Output].Std == 0 {
			return fmt.Errorf("%v: the standard deviation of %s is %s; give a positive one, or one for all rows with --noise",
				at, j.columns[p.Output], strings.Replace(fmt.Sprint(p.Std), "NaN", "missing", 1))
		}
		run.Points, sources = append(run.Points, setup.Point{T: p.T, Value: p.Value, Std: p.Std, Column: p.Output}), append(sources, at)
	}
	if first, last := e.Points[0].T, e.Points[len(e.Points)-1].T; first > o.T1 && first-o.T0 > 10*(last-first) && last > first && j.span == nil && o.Origin == "" {
		return fmt.Errorf("%v: the data begin at t = %.12g, long after the model's span ends; if it starts with them, "+
			"add --origin %.12[2]g, and if it starts at t = %[3]v, add --time %[3]v,%.12[4]g", sources[0], first, o.T0, last)
	}
	j.spec.Runs, j.sources = append(j.spec.Runs, run), append(j.sources, sources)
	return nil
}

// setExperiments applies --experiment.
func (j *fitJob) setExperiments() error {
	var names []string
	for _, run := range j.spec.Runs {
		names = append(names, run.Name)
	}
	for _, e := range j.experiments {
		r := slices.Index(names, e.name)
		if r < 0 {
			r = slices.Index(names, fileLabel(e.name, nil))
		}
		if r < 0 {
			return usagef("--experiment: none is named %q; the data have %.200q", e.name, names[:min(len(names), 12)])
		}
		for _, s := range e.settings {
			name, err := spelled(j.model, s.Name)
			if err != nil {
				return usagef("--experiment: %v", err)
			}
			j.spec.Runs[r].Set[name] = s.Value
		}
	}
	return nil
}

// poolRuns makes one run of experiments that differ in nothing, so that the model is solved once.
func (j *fitJob) poolRuns() {
	runs := j.spec.Runs
	if len(runs) == 1 || slices.ContainsFunc(j.spec.Estimates, func(e setup.Estimate) bool { return e.Each }) ||
		slices.ContainsFunc(runs, func(r setup.Run) bool { return len(r.Set) > 0 }) {
		return
	}
	j.warnings = append(j.warnings, fmt.Sprintf("the %d experiments share every value, and are fitted as one; --each lets some differ", len(runs)))
	var pooled setup.Run
	for _, run := range runs {
		pooled.Points = append(pooled.Points, run.Points...)
	}
	j.spec.Runs, j.sources = []setup.Run{pooled}, [][]source{slices.Concat(j.sources...)}
}
