package tolerance

import (
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/solver/pilot"
	"github.com/pnodegen/pnodegen/internal/solver/request"
)

const (
	// firstMargin is how much tighter than the answer the pilot starts.
	firstMargin = 3e-4
	// twinFactor is how much rougher than the pilot its twin is.
	twinFactor = 100
	// closeTwin is for the last resort, where the usual twin's own error may be all that is too large.
	closeTwin = 3
	// leastPieces keeps steps short enough to see an input that comes after a quiet spell.
	leastPieces = 16
	// effortLimit is as tight as a best effort goes. The last digit would cost a quarter more.
	effortLimit = 1e-14
)

// rung is one setting of the pilot, on a ladder from cheap to as tight as rounding allows.
type rung struct {
	rtol, atol, maxStep float64
	twin                float64 // how much rougher the twin is
	stops               []float64
	// To reach the time at which the rung before missed, the pilot may take that many pieces.
	gate       float64
	gatePieces int
	last       bool // whether to go on to the end, whatever the error
}

// miss says that the pilot's error is too large on a rung, and which to try next.
type miss struct{ rung, next rung }

func (*miss) Error() string { return "the pilot misses the tolerance" }

func firstRung(r *request.Request) rung {
	return rung{
		rtol: max(min(r.RTol*firstMargin, 1e-7), pilot.MinRTol), atol: max(min(r.ATol*firstMargin, 1e-7), pilot.Tiny),
		twin: twinFactor, maxStep: r.Span() / leastPieces, stops: r.Bumps, gate: r.T0,
	}
}

// share is the pilot's error over its distance to the twin. That is about 1/twin, and this allows
// three times as much.
func (g rung) share() float64 { return 3 / g.twin }

// task returns the pilot's task, or its twin's.
func (g rung) task(r *request.Request, twin bool) pilot.Task {
	task := r.PilotTask()
	task.RTol, task.ATol, task.MaxStep, task.Stops = g.rtol, g.atol, g.maxStep, g.stops
	task.MaxMemory, task.Leads = task.MaxMemory/2, !twin
	task.Hasty = g.gatePieces == 0
	if twin {
		task.RTol, task.ATol, task.MaxStep = g.twin*g.rtol, g.twin*g.atol, math.Phi*g.maxStep
		task.Shaken, task.Progress = true, nil
	}
	return task
}

// evidence is what a survey knows when it misses.
type evidence struct {
	t      float64
	pieces int
	excess float64   // of the error that is expected at the end, over what the pilot may have
	dip    float64   // see pilot.March.Dip
	stops  []float64 // where the smoother found what the pilot had stepped over
}

// tighter returns the next rung, or false if none could help. The relative tolerance goes first:
// to what the error suggests, and if that misses too, to the limit. Then, if a state has sunk into
// the absolute one, that goes too: it may have grown back from there.
func (g rung) tighter(r *request.Request, e evidence) (rung, bool) {
	limit := pilot.MinRTol
	if r.Control == request.BestEffort {
		limit = max(min(effortLimit, r.RTol*firstMargin), limit)
	}
	next := g
	next.gate, next.gatePieces, next.stops = e.t, 20*e.pieces+5000, r.InOrder(slices.Concat(g.stops, e.stops))
	switch {
	case g.last:
		return g, false
	case g.rtol > limit || g.atol > limit:
		factor := min(0.4/e.excess, 0.03)
		if g.gatePieces > 0 || !(factor*max(g.rtol, g.atol) > 10*limit) {
			factor = limit / max(g.rtol, g.atol)
		}
		next.rtol, next.atol, next.maxStep = max(g.rtol*factor, limit), max(g.atol*factor, pilot.Tiny), g.maxStep/2
	case e.dip < 1e6*g.atol && g.atol > pilot.Tiny:
		next.atol = max(math.Pow(g.atol, 4), pilot.Tiny)
	case r.Control != request.BestEffort && g.twin > closeTwin && e.excess < 1e3:
		next.twin = closeTwin
	default:
		return g, false
	}
	return next, true
}
