package petab

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/pnodegen/pnodegen/internal/fit"
)

// run is the measurements under one pair of conditions.
type run struct {
	rest, condition string
	points          []point
}

// point is a datum whose columns still count the outputs alone.
type point struct {
	fit.Datum
	noise int // the output that gives Sigma, or -1
}

func (r *reader) readMeasurements() error {
	rows, err := readTables(r.files.Measurements, "observableId", "simulationConditionId", "time", "measurement")
	if err != nil {
		return err
	}
	runs, models := map[[2]string]*run{}, map[[3]string]point{}
	for _, m := range rows {
		pair := [2]string{m.text("preequilibrationConditionId"), m.text("simulationConditionId")}
		for i, name := range pair {
			if _, ok := r.conditions[name]; !ok && (name != "" || i == 1) {
				return unknown(m, "condition", name, r.conditions)
			}
		}
		key := [3]string{m.text("observableId"), m.text("observableParameters"), m.text("noiseParameters")}
		p, seen := models[key]
		if !seen {
			if p, err = r.observe(m); err != nil {
				return err
			}
			models[key] = p
		}
		if err := p.read(m); err != nil {
			return err
		}
		if math.IsNaN(p.Value) {
			r.warn(m.errorf("this row has no measurement, and is left out"))
			continue
		}
		if runs[pair] == nil {
			runs[pair] = &run{rest: pair[0], condition: pair[1]}
			r.runs = append(r.runs, runs[pair])
		}
		runs[pair].points = append(runs[pair].points, p)
	}
	if r.runs == nil {
		return fmt.Errorf("%s: there are no measurements", r.files.Measurements[0])
	}
	return nil
}

func (p *point) read(m row) error {
	var faults [2]error
	p.T, faults[0] = m.number("time")
	p.Value, faults[1] = m.number("measurement")
	switch err := cmp.Or(faults[:]...); {
	case err != nil || math.IsNaN(p.Value):
		return err
	case !(p.T >= 0):
		return m.errorf("the time %.40q is neither a number from 0 up nor inf", m.text("time"))
	case math.IsInf(p.Value, 0):
		return m.errorf("the measurement is not finite")
	case p.Transform != fit.Plain && p.Value <= 0:
		return m.errorf("%s is compared by its logarithm, but is measured as %v", m.text("observableId"), p.Value)
	}
	return nil
}

// observe returns a point with the observable and the noise of a row, but no time or value.
func (r *reader) observe(m row) (p point, err error) {
	o := r.observables[m.text("observableId")]
	if o == nil {
		return p, unknown(m, "observable", m.text("observableId"), r.observables)
	}
	overrides, err := r.overrides(o, m)
	if err != nil {
		return p, err
	}
	formula, err := r.expand(o, "observableFormula", overrides, 0)
	if err != nil {
		return p, err
	}
	p.Shape, p.Transform, p.noise = o.shape, o.transform, -1
	if p.Column, err = r.output(o, o.id, formula); err != nil {
		return p, err
	}
	if formula, err = r.expand(o, "noiseFormula", overrides, 0); err != nil {
		return p, err
	}
	// A noise that is a bare number or parameter stays out of the model.
	bare, direct := strings.Trim(formula, "() "), false
	if p.Sigma, direct = r.direct(bare); !direct {
		p.noise, err = r.output(o, "the noise of "+o.id, formula)
		return p, err
	}
	v, fixed := parseNumber(bare)
	if given := r.parameters[bare]; given != nil {
		v, fixed = given.nominal, !given.estimated || r.Nominal
	}
	if fixed && (v <= 0 || math.IsInf(v, 0)) {
		return p, m.errorf("the noise of %s is %v, which is not a positive number", o.id, v)
	}
	return p, nil
}
