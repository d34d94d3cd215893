package petab

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/compiler/inprocess"
	"github.com/pnodegen/pnodegen/internal/fit"
	"github.com/pnodegen/pnodegen/symdiff"
)

// compile builds the model, and an experiment of each run.
func (r *reader) compile(ctx context.Context) error {
	m, err := r.document.Model(ctx, r.changes)
	if err != nil {
		return r.locate(err)
	}
	open := r.openParameters(m)
	family, err := inprocess.ForFit(m, nil, open)
	if err != nil {
		return err
	}
	p := &r.problem
	p.Model, p.ModelWarnings, p.Columns = family.Model, m.Warnings, slices.Concat(family.Model.States, r.labels)
	condition := func(name string) (c fit.Condition) {
		for _, param := range open {
			c.Params = append(c.Params, r.varied[param](r.conditions[name]))
		}
		return c
	}
	states := len(p.Model.States)
	for _, run := range r.runs {
		e := fit.Experiment{Name: run.condition, Condition: condition(run.condition)}
		if run.rest != "" {
			rest := condition(run.rest)
			e.Name, e.Rest, e.Fresh = run.condition+" after "+run.rest, &rest, r.reset(p.Model.States, r.conditions[run.condition])
		}
		for _, point := range run.points {
			if point.Column += states; point.noise >= 0 {
				point.Sigma = fit.Computed(states + point.noise)
			}
			e.Data = append(e.Data, point.Datum)
		}
		p.Experiments = append(p.Experiments, e)
	}
	return nil
}

// openParameters returns those that vary and that the model uses. A bare noise is not among them.
func (r *reader) openParameters(m *dsl.Model) (names []string) {
	used := make([]bool, len(m.Params))
	for _, n := range symdiff.Sorted(m.Expressions()...) {
		if n.Op == symdiff.Load && n.Slot.Buffer == symdiff.ParamBuffer {
			used[n.Slot.Index] = true
		}
	}
	for i, p := range m.Params {
		if used[i] && r.varied[p.Name] != nil {
			names = append(names, p.Name)
		}
	}
	return names
}

// reset returns the states to which a condition gives a value. The others go on from the steady state.
func (r *reader) reset(states []string, condition row) (fresh []int) {
	for i, name := range states {
		if name = strings.Trim(name, "[]"); r.targets[name] != nil && condition.text(name) != "" {
			fresh = append(fresh, i)
		}
	}
	return fresh
}

// locate moves a fault in an observable's formula to its row.
func (r *reader) locate(err error) error {
	faults, _ := errors.AsType[dsl.Diagnostics](err)
	for _, f := range faults {
		for k, output := range r.changes.Outputs {
			if _, reason, found := strings.Cut(f.Message, ", the formula of "+output.Name+": "); found {
				return r.origins[k].errorf("cannot read the formula of %s: %s", r.labels[k], reason)
			}
		}
	}
	return err
}
