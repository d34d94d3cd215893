// Package pilot solves the ODE with classical methods, on few and long steps.
//
// Its curve is where the smoother linearises. Under a tolerance its steps also shape the grid,
// and a second, rougher march measures how far the model amplifies errors.
package pilot

import (
	"context"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/base/memory"
	"github.com/pnodegen/pnodegen/internal/solver/events"
	"github.com/pnodegen/pnodegen/internal/solver/inputs"
	"github.com/pnodegen/pnodegen/internal/solver/switches"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// Task is what to solve, and how well.
type Task struct {
	Model      *abi.Model
	Params, Y0 []float64
	T0, T1     float64
	Events     *abi.Events    // may be nil; their times must end gaps
	Backlog    events.Backlog // of the events at the start
	Gaps       []switches.Gap // the switches in time
	Stops      []float64      // times to step on, in order
	// Inputs, if any, gives the march a model of its own. If it Leads, all else reads its past.
	Inputs *inputs.Source
	Leads  bool

	// Each step's error is at most ATol + RTol times the state's size on that step; see budget
	// for the states that are denied the ATol. With no ATol, it is RTol times the state's
	// largest size so far.
	RTol, ATol float64
	// Shaken adds a small error after every step, so that an instability shows even where the
	// steps are exact. Such a march keeps no curve.
	Shaken bool
	// Hasty takes short cuts that are safe only beside a twin, which parts from the march if one
	// was not. It leaves the search for growing modes to the shaken one, and see budget.
	Hasty bool

	MaxStep   float64
	MaxPieces int
	Expected  int   // about how many pieces there will be, or 0; it spares the curve growing
	MaxMemory int64 // for the curve and the implicit method; 0 means no limit
	Progress  func(done float64)
}

// MinRTol is the tightest tolerance that rounding lets the methods keep.
const MinRTol = 2e-15

// Solve follows the solution from T0 to T1, which differ.
func Solve(ctx context.Context, task Task) (*Curve, error) {
	curve, _, err := Trace(ctx, task)
	return curve, err
}

// Trace is Solve with the events that fired.
func Trace(ctx context.Context, task Task) (*Curve, []events.Occurrence, error) {
	if task.MaxMemory > 0 {
		// The curve has spare room, and is copied as it grows.
		task.MaxPieces = int(min(int64(task.MaxPieces), task.MaxMemory/int64(4*PieceBytes(len(task.Y0)))))
	}
	m := Start(task)
	m.curve.pieces = memory.Reserve(m.curve.pieces, task.Expected*(2+terms*len(task.Y0)))
	if err := m.Advance(ctx, task.MaxPieces+1); err != nil {
		return nil, nil, err
	}
	if !m.Done() {
		return nil, nil, m.tooManySteps()
	}
	m.Cut()
	return m.curve, m.Occurrences(), nil
}

func (m *March) tooManySteps() error {
	return fault.At(fault.ErrStepLimit, m.t, m.worst, "it needs steps of %.2g", m.h)
}
