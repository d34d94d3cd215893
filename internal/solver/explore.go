package solver

import (
	"context"
	"slices"

	"github.com/pnodegen/pnodegen/internal/solver/constraint"
	"github.com/pnodegen/pnodegen/internal/solver/events"
	"github.com/pnodegen/pnodegen/internal/solver/pilot"
	"github.com/pnodegen/pnodegen/internal/solver/request"
	"github.com/pnodegen/pnodegen/internal/solver/switches"
)

// Course is a problem made ready for the pilot alone, as a fit needs it.
type Course struct {
	// Request has its inputs bound, its switches found, and the state after the events at the start.
	request.Request
	Start   []events.Occurrence
	Stopped bool
	// Expected is about how many pieces the whole span takes, or 0.
	Expected int
}

// NewCourse prepares a request that runs forward in time.
func NewCourse(ctx context.Context, r request.Request) (*Course, error) {
	c := &Course{}
	if err := bindInputs(ctx, &r); err != nil {
		return nil, err
	}
	if err := findSwitches(ctx, &r); err != nil {
		return nil, err
	}
	if _, err := settleStart(&r); err != nil {
		return nil, err
	}
	if r.Events = r.Model.Events; r.Events != nil {
		r.Y0 = slices.Clone(r.Y0)
		start, err := events.AtStart(r.Events, r.Params, r.T0, r.T1, r.Y0, constraint.New(r.Model, r.Params).Settle)
		if err != nil {
			return nil, err
		}
		c.Start, c.Stopped, r.Gaps = start.Occurrences, start.Stopped, events.AddGaps(r.Gaps, r.Events, r.T0, r.T1)
		r.Backlog = start.Backlog()
	}
	withInputs(&r, nil)
	r.Inputs.KeepPast()
	c.Request = r
	return c, nil
}

// Follow solves from y at one time of the span to a later one. A model with delays starts from T0.
func (c *Course) Follow(ctx context.Context, from, to float64, y []float64) (*pilot.Curve, []events.Occurrence, error) {
	task := c.PilotTask()
	task.RTol, task.ATol, task.Leads = c.RTol, c.ATol, true
	task.Expected = c.Expected
	if task.Y0 = y; from != c.T0 || to != c.T1 {
		task.T0, task.T1, task.Gaps, task.Expected = from, to, nil, 0
		for _, gap := range c.Gaps {
			if from < gap.After && gap.Before < to {
				task.Gaps = append(task.Gaps, switches.Gap{Before: max(gap.Before, from), After: min(gap.After, to)})
			}
		}
	}
	return pilot.Trace(ctx, task)
}
