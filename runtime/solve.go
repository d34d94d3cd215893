package runtime

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/base/rowtype"
	"github.com/pnodegen/pnodegen/internal/solver"
	"github.com/pnodegen/pnodegen/internal/solver/request"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// Problem is a compiled model with its numbers. Generated packages fill it in.
type Problem struct {
	Model  *abi.Model
	Params []float64
	Y0     []float64
	T0, T1 float64
}

// Solve solves p. Row must be []float64, or an array with one float64 per state.
// A failure that belongs to a time in the span is an *Error.
func Solve[Row any](ctx context.Context, p Problem, opts Options) (*Solution[Row], error) {
	r, err := newRequest(p, opts)
	if err != nil {
		return nil, err
	}
	if err := rowtype.Check[Row](r.D()); err != nil {
		return nil, err
	}
	result, err := solver.Solve(ctx, r)
	if failure, ok := errors.AsType[*fault.Error](err); ok {
		e := &Error{Kind: failure.Kind, T: failure.T, Detail: failure.Detail}
		if failure.State >= 0 {
			e.State = p.Model.States[failure.State]
		}
		e.Partial = newSolution[[]float64](solver.Partial(ctx, r, failure.T), opts)
		return nil, e
	} else if err != nil {
		return nil, err
	}
	return newSolution[Row](result, opts), nil
}

func newSolution[Row any](r *request.Result, opts Options) *Solution[Row] {
	model, d := r.Request.Model, r.Request.D()
	end, events := r.Request.T1, []Event(nil)
	for _, o := range r.Events {
		rule := model.Events.Rules[o.Rule]
		if events = append(events, Event{o.T, o.Std, o.Rule, rule.Text}); rule.Stop {
			end = o.T
		}
	}
	return &Solution[Row]{
		T: r.Times, Mean: rowtype.Cut[Row](r.Mean, d), Std: rowtype.Cut[Row](r.Std, d), Aux: rowtype.Cut[[]float64](r.Aux, len(r.AuxNames)),
		Summary: Summary{
			States: slices.Clone(model.States), AuxNames: r.AuxNames,
			Method: Method(r.Method), Jacobian: Jacobian(r.Jacobian), Device: cmp.Or(opts.Device, CPU), Vector: vectors[r.ISA],
			Order: r.Order, Steps: r.Steps, Iterations: r.Iterations, Windows: r.Windows,
			Events: events, OmittedRows: r.OmittedRows, ErrorRatio: r.ErrorRatio, Warnings: r.Warnings,
		},
		dense: dense{r.Posterior, r.Request.Y0, r.Request.T0, end, r.Request.MaxMemory},
	}
}
