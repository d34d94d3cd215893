package solver

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/solver/constraint"
	"github.com/pnodegen/pnodegen/internal/solver/events"
	"github.com/pnodegen/pnodegen/internal/solver/fixedgrid"
	"github.com/pnodegen/pnodegen/internal/solver/request"
	"github.com/pnodegen/pnodegen/internal/solver/rows"
	"github.com/pnodegen/pnodegen/internal/solver/switches"
	"github.com/pnodegen/pnodegen/internal/solver/tolerance"
)

type strategy = func(context.Context, *request.Request) (*request.Result, error)

// withEvents fires the events at the start, and then solves. A strategy that has no pilot of its
// own is told the times of the others, by a solve to the default tolerance.
func withEvents(ctx context.Context, r *request.Request, solve strategy) (*request.Result, error) {
	if r.Model.Events == nil {
		return solve(ctx, r)
	}
	r.Y0 = slices.Clone(r.Y0)
	start, err := events.AtStart(r.Model.Events, r.Params, r.T0, r.T1, r.Y0, constraint.New(r.Model, r.Params).Settle)
	if err != nil {
		return nil, err
	}
	var out *request.Result
	r.Backlog = start.Backlog()
	switch r.Events = r.Model.Events; {
	case start.Stopped || r.T0 == r.T1:
		endAt(r, r.T0)
		out, err = rows.AtStart(r)
	case r.Fixed() || r.Control == request.Local:
		out, err = scripted(ctx, r, solve)
	default:
		r.Gaps = events.AddGaps(r.Gaps, r.Events, r.T0, r.T1)
		out, err = solve(ctx, r)
	}
	if err != nil {
		return nil, err
	}
	out.Events = append(start.Occurrences, out.Events...)
	if k := slices.IndexFunc(out.Events, func(o events.Occurrence) bool { return o.Piled }); k >= 0 {
		out.Warn("events pile up at t = %.6g, and the solve goes on from there without those that rounding hides: %s",
			out.Events[k].T, r.Model.Events.Rules[out.Events[k].Rule].Text)
	}
	return out, nil
}

func scripted(ctx context.Context, r *request.Request, solve strategy) (*request.Result, error) {
	first := *r
	first.Steps, first.Grid, first.At, first.GPU = 0, nil, []float64{}, -1
	first.Method, first.Jacobian, first.Control = request.IEKS, request.Damping, request.BestEffort
	first.Gaps = events.AddGaps(r.Gaps, r.Events, r.T0, r.T1)
	rehearsal, err := tolerance.Solve(ctx, &first)
	if err != nil {
		return nil, err
	}
	if rehearsal.End != r.T1 {
		endAt(r, rehearsal.End)
	}
	r.Events = events.Script(r.Events, rehearsal.Events, r.D())
	r.Gaps = events.AddGaps(slices.DeleteFunc(r.Gaps, func(g switches.Gap) bool { return r.Before(r.T1, g.After) }), r.Events, r.T0, r.T1)
	out, err := solve(ctx, r)
	if err != nil {
		return nil, explainRush(err, r, rehearsal.Events)
	}
	out.Events, out.Warnings = rehearsal.Events, append(out.Warnings, rehearsal.Warnings...)
	return out, rows.FireAtEnd(r, out, constraint.New(r.Model, r.Params).Settle)
}

// explainRush names the cause of a failure just before an event, which the rehearsal got through. A
// solution that is a little early there has nothing to reset it.
func explainRush(err error, r *request.Request, script []events.Occurrence) error {
	failure, ok := errors.AsType[*fault.Error](err)
	if !ok || !errors.Is(err, fault.ErrVanishingStep) && !errors.Is(err, fault.ErrBlowUp) {
		return err
	}
	from := r.T0
	for _, o := range script {
		if !o.Timed && math.Abs(o.T-failure.T) < 0.01*math.Abs(o.T-from) {
			return fault.At(failure.Kind, failure.T, failure.State, "it rushes into an event there, whose time a fixed grid "+
				"and local control take as known; solve to a tolerance, or give the event an earlier threshold")
		}
		from = o.T
	}
	return err
}

// endAt cuts the request short where an event stops the solve, with a last row there.
func endAt(r *request.Request, end float64) {
	upTo := func(times []float64, room float64) []float64 {
		return append(slices.DeleteFunc(slices.Clone(times), func(t float64) bool { return t != r.T0 && !r.Before(t+room, end) || t == end }), end)
	}
	if r.Fixed() && end != r.T0 {
		grid := fixedgrid.Times(r)
		// A last step far shorter than the others would upset the filter.
		r.Steps, r.Grid = 0, upTo(grid, 0.05*(r.T1-r.T0)/float64(len(grid)))
	}
	if r.At != nil && end != r.T1 {
		r.At = upTo(r.At, 0)
	}
	r.T1 = end
}
