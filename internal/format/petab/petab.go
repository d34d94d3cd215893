package petab

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/fit"
	"github.com/pnodegen/pnodegen/internal/format/sbml"
)

// Options changes a problem as it is read.
type Options struct {
	Set map[string]float64 // replaces nominal values
	// Nominal says that the problem is only evaluated: every parameter needs its nominal value, and
	// bounds and priors do not count.
	Nominal bool
}

// UnknownError says that Options.Set names no parameter.
type UnknownError struct{ error }

// Problem is ready to be fitted. Its unknowns start from their nominal values.
type Problem struct {
	fit.Problem
	Columns       []string // for each column of the model, the observable that it is
	Files         []string // all that were read
	Warnings      []string
	ModelWarnings []dsl.Diagnostic
}

type reader struct {
	Options
	files    *files
	document *sbml.Document
	problem  Problem

	parameters     map[string]*parameter
	parameterOrder []*parameter
	conditions     map[string]row
	targets        map[string]*target
	targetOrder    []*target
	observables    map[string]*observable
	runs           []*run

	changes sbml.Options
	varied  map[string]func(condition row) fit.Value // the parameters that stay open
	outputs map[[2]string]int                        // by label and formula
	labels  []string
	origins []row // of each output
	written int

	mentioned, taken, isDefined map[string]bool
}

// Read reads the problem whose YAML file is at path.
func (o Options) Read(ctx context.Context, path string) (*Problem, error) {
	r := &reader{
		Options: o, parameters: map[string]*parameter{}, conditions: map[string]row{}, targets: map[string]*target{},
		observables: map[string]*observable{}, varied: map[string]func(row) fit.Value{}, outputs: map[[2]string]int{},
		mentioned: map[string]bool{}, taken: map[string]bool{}, isDefined: map[string]bool{},
	}
	var err error
	if r.files, err = readIndex(path); err != nil {
		return nil, err
	}
	if r.document, err = sbml.ReadFile(r.files.Model[0]); err != nil {
		return nil, err
	}
	compile := func() error { return r.compile(ctx) }
	for _, step := range []func() error{r.readParameters, r.readConditions, r.readObservables, r.readMeasurements, r.connect, compile} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	f := r.files
	r.problem.Files = slices.Concat(paths{path}, f.Model, f.Parameters, f.Conditions, f.Observables, f.Measurements)
	return &r.problem, nil
}

func (r *reader) warn(err error) {
	const most = 20
	if len(r.problem.Warnings) < most {
		r.problem.Warnings = append(r.problem.Warnings, err.Error())
	}
}

// connect works out how the tables change the model.
func (r *reader) connect() error {
	used := map[string]bool{}
	for _, run := range r.runs {
		if used[run.condition] = true; run.rest != "" {
			// Even a species that nothing changes keeps what the first condition gave it.
			used[run.rest], r.changes.SpeciesAreStates = true, true
		}
	}
	if len(r.runs)*(len(r.parameters)+len(r.targets)) > maxAssignments {
		return fmt.Errorf("%s: the conditions times the parameters pass the limit of %d", r.files.Conditions[0], maxAssignments)
	}
	var conditions []row
	for _, name := range slices.Sorted(maps.Keys(used)) {
		conditions = append(conditions, r.conditions[name])
	}
	given := map[string]bool{}
	for _, c := range r.conditions {
		for _, text := range c.cells {
			given[text] = true
		}
	}
	for _, p := range r.parameterOrder {
		if !r.bind(p) && !given[p.id] {
			r.warn(p.errorf("neither the model nor another table has %s, so it changes nothing", p.id))
		}
	}
	for _, t := range r.targetOrder {
		if err := r.carry(t, conditions); err != nil {
			return err
		}
	}
	return nil
}
