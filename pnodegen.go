package pnodegen

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"maps"
	"slices"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/compiler/inprocess"
	"github.com/pnodegen/pnodegen/runtime"
)

// Solve compiles a model's text and solves it. Set gives other values to parameters and
// initial values by name, and may be nil.
func Solve(ctx context.Context, text string, set map[string]float64, opts runtime.Options) (*runtime.Solution[[]float64], error) {
	p, err := newProblem(ctx, text, CompileOptions{}, set)
	if err != nil {
		return nil, err
	}
	p.Set = set
	return p.Solve(ctx, opts)
}

// Problem is a compiled model with its numbers. Copies share the compiled code, and may be
// solved concurrently.
type Problem struct {
	// Set gives other values to parameters and initial values, by name. An initial value that
	// the model computes from parameters follows them, unless it is set itself.
	Set map[string]float64
	// T0 and T1 are the span. The initial values hold at T0.
	T0, T1 float64

	model *inprocess.Model
	start []float64 // the initial values of the text
	sbml  bool
}

// Compile returns the problem that a model's text states, to be solved any number of times.
// The text is that of an .ode file or of an SBML file.
// Its error matches [runtime.ErrInvalid]. For a fault in the text it is also a
// [dsl.Diagnostics], with lines and columns.
func Compile(text string) (Problem, error) {
	return CompileContext(context.Background(), text, CompileOptions{})
}

// CompileOptions changes how a model is compiled.
type CompileOptions struct {
	// Order is the order of the solver's prior, from 1 to 8. It overrides an order line in the
	// text. Zero names none.
	Order int
	// Tables gives the rows of the text's tables by name, since the text can name no file.
	Tables map[string]Table
	// Columns, unless nil, names the values that a solution's Aux holds, in place of the model's own
	// outputs: states, outputs, parameters or intermediates. For SBML, S is the amount of a species,
	// [S] its concentration, and any other id its value.
	Columns []string
	// Files holds the external models that an SBML model refers to. Without it no file is read.
	Files fs.FS
}

// Table is a function of one number, linear between its rows. X ascends, and a value that stands
// twice in it makes a jump.
type Table struct{ X, Y []float64 }

// CompileContext is [Compile] with options. If ctx ends first, it stops and returns ctx's error.
func CompileContext(ctx context.Context, text string, opts CompileOptions) (Problem, error) {
	return newProblem(ctx, text, opts, nil)
}

// newProblem takes the values that will be set, if they are known, since those may switch noise off.
func newProblem(ctx context.Context, text string, opts CompileOptions, set map[string]float64) (Problem, error) {
	model, err := compile(ctx, text, opts, set)
	if ctx.Err() != nil {
		return Problem{}, ctx.Err()
	} else if err != nil {
		return Problem{}, invalidError{err}
	}
	own, err := model.Problem(nil)
	if err != nil {
		return Problem{}, invalidError{err}
	}
	return Problem{T0: own.T0, T1: own.T1, model: model, start: own.Y0, sbml: isSBML(text)}, nil
}

// Solve solves the problem. Its errors are those of the runtime, and the solution's warnings
// start with those about the text. If opts.MaxMemory is zero, it is 256 MiB.
//
// An SBML model is solved to a tolerance as the command does it, without the covariance between
// states, unless opts names a Method or a Jacobian. Its parameters that are not in Set are compiled in,
// so the first solve with other names in Set takes longer.
func (p Problem) Solve(ctx context.Context, opts runtime.Options) (*runtime.Solution[[]float64], error) {
	if p.model == nil {
		return nil, errNotCompiled
	}
	prepare := p.model.Problem
	if p.sbml {
		prepare = p.model.Tailored
		if opts.Steps == 0 && opts.Grid == nil && opts.Control != runtime.Local && opts.Method == "" && cmp.Or(opts.Device, runtime.CPU) == runtime.CPU {
			opts.Jacobian = cmp.Or(opts.Jacobian, runtime.DampingEK1)
		}
	}
	problem, err := prepare(p.settings())
	if err != nil {
		return nil, invalidError{err}
	}
	problem.T0, problem.T1 = p.T0, p.T1
	opts.MaxMemory = cmp.Or(opts.MaxMemory, defaultMaxMemory)
	sol, err := runtime.Solve[[]float64](ctx, runtime.Problem(problem), opts)
	if err != nil {
		return nil, err
	}
	sol.Warnings = append(texts(p.model.Model.Warnings), sol.Warnings...)
	return sol, nil
}

var errNotCompiled = fmt.Errorf("%w: this Problem does not come from Compile", runtime.ErrInvalid)

func (p Problem) settings() (all []inprocess.Setting) {
	for _, name := range slices.Sorted(maps.Keys(p.Set)) {
		all = append(all, inprocess.Setting{Name: name, Value: p.Set[name]})
	}
	return all
}

func texts(warnings []dsl.Diagnostic) []string {
	var all []string
	for _, w := range warnings {
		all = append(all, w.String())
	}
	return all
}

// invalidError matches runtime.ErrInvalid and keeps its message, which starts with a position.
type invalidError struct{ error }

func (e invalidError) Unwrap() []error { return []error{e.error, runtime.ErrInvalid} }
