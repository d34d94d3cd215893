// Package request holds what every strategy of the solver is given, and what it gives back.
package request

import (
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/solver/events"
	"github.com/pnodegen/pnodegen/internal/solver/inputs"
	"github.com/pnodegen/pnodegen/internal/solver/pilot"
	"github.com/pnodegen/pnodegen/internal/solver/switches"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// The methods, linearisations and controls, by the names that package runtime documents.
const (
	ParaIEKS, IEKS, EKS           = "paraieks", "ieks", "eks"
	Full, Diagonal, Zero, Damping = "full", "diagonal", "zero", "damping"
	Global, Local, BestEffort     = "global", "local", "best-effort"
)

// Request is a problem and its options, checked, with the defaults of the limits filled in.
// The fields mean what they do in runtime.Problem and runtime.Options.
type Request struct {
	Model      *abi.Model
	Params, Y0 []float64
	T0, T1     float64
	Boundary   bool // whether the model's boundary conditions count

	Steps      int
	Grid       []float64
	RTol, ATol float64
	Control    string
	At         []float64
	MaxRows    int

	Method, Jacobian string // empty leaves them to the strategy
	GPU              int    // which one, or -1
	ISA              abi.ISA

	ConstantGuess bool
	Trajectory    func(t float64, y []float64)
	MaxIterations int // 0 leaves the passes to the strategy

	MaxSteps, Threads int
	MaxMemory         int64
	Progress          func(stage string, done float64)

	// Events are the model's, or on a grid that no pilot shapes, their firings at known times.
	Events *abi.Events
	// Backlog is what the events at the start have left to do.
	Backlog events.Backlog
	// Gaps are the switches in time, and Bumps the times at which a smooth input is under way.
	Gaps  []switches.Gap
	Bumps []float64
	// Inputs is nil without tables and delays. Otherwise Model is bound to it.
	Inputs *inputs.Source
}

// D is the number of states.
func (r *Request) D() int { return len(r.Y0) }

// Fixed reports whether the user chose the grid.
func (r *Request) Fixed() bool { return r.Steps > 0 || r.Grid != nil }

// Span is the length of the span.
func (r *Request) Span() float64 { return math.Abs(r.T1 - r.T0) }

// Before reports whether time a comes before time b, in the direction of the solve.
func (r *Request) Before(a, b float64) bool { return r.T0 <= r.T1 && a < b || r.T0 > r.T1 && a > b }

// InOrder returns the times of the lists, in the order in which the solve meets them.
func (r *Request) InOrder(lists ...[]float64) []float64 {
	times := slices.Concat(lists...)
	if slices.Sort(times); r.T1 < r.T0 {
		slices.Reverse(times)
	}
	return times
}

// MemoryPoints is the most grid points that MaxMemory allows. All but the plainest solve
// also keep the steps, the noise and the points of linearisation.
func (r *Request) MemoryPoints() int {
	numbers := 1 + 2*r.D() + len(r.Model.Aux)
	if r.Steps == 0 {
		numbers += 1 + 3*r.D()
	}
	return int(min(r.MaxMemory/int64(8*numbers), math.MaxInt32))
}

// MaxPoints is the most points that the solver may choose itself, if it keeps them all.
func (r *Request) MaxPoints() int { return min(r.MaxSteps, r.MemoryPoints()-1) + 1 }

// Stage returns the function that reports the progress of a stage, or nil.
func (r *Request) Stage(name string) func(done float64) {
	if r.Progress == nil {
		return nil
	}
	return func(done float64) { r.Progress(name, done) }
}

// Segments returns the stretches between the switches in time.
func (r *Request) Segments() []pilot.Segment {
	var all []pilot.Segment
	from := r.T0
	for _, gap := range append(slices.Clip(r.Gaps), switches.Gap{Before: r.T1, After: r.T1}) {
		if r.Before(from, gap.Before) {
			all = append(all, pilot.Segment{From: from, To: gap.Before})
		}
		from = gap.After
	}
	if all == nil {
		return []pilot.Segment{{From: r.T0, To: r.T1}}
	}
	return all
}

// PilotTask returns the problem as the pilot takes it, without tolerances.
func (r *Request) PilotTask() pilot.Task {
	return pilot.Task{
		Model: r.Model, Params: r.Params, Y0: r.Y0, T0: r.T0, T1: r.T1, Events: r.Events, Backlog: r.Backlog, Gaps: r.Gaps, Stops: r.Bumps, Inputs: r.Inputs,
		MaxStep: r.Span(), MaxPieces: r.MaxSteps, MaxMemory: r.MaxMemory / 2, Progress: r.Stage("exploring"),
	}
}
