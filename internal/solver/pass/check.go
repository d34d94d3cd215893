package pass

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/engine/chain"
	"github.com/pnodegen/pnodegen/internal/solver/pilot"
)

// FarOff is the share of a state's size from which an answer is plainly wrong. Even a solve that
// promises no accuracy must not pass that in silence.
const FarOff = 0.05

// checkedPoints is about how many grid points are compared with the pilot's curve,
// besides one for each of its pieces.
const checkedPoints = 64

// Classical runs the pilot with those tolerances, for a track of that many steps. It fails if the
// solution ends, and returns no curve if the pilot only finds the problem too hard.
func (r *Runner) Classical(ctx context.Context, rtol, atol float64, steps int) (*pilot.Curve, error) {
	task := r.PilotTask()
	task.RTol, task.ATol, task.MaxPieces = rtol, atol, min(task.MaxPieces, 5000+steps)
	curve, err := pilot.Solve(ctx, task)
	if tooHard(err) {
		return nil, nil
	}
	return curve, err
}

// Ending returns why the solution ends within the span, or nil if it does not or if that
// takes too long to tell.
func (r *Runner) Ending(ctx context.Context, steps int) error {
	_, err := r.Classical(ctx, 1e-9, 1e-15, steps)
	return err
}

// SlidesFrom returns where the curve, which may be nil, first slides along a switch for some time.
func (r *Runner) SlidesFrom(curve *pilot.Curve) (time float64, slides bool) {
	for k := 0; curve != nil && k < len(curve.Segments); k++ {
		if s := curve.Segments[k]; len(s.Surfaces) > 0 && math.Abs(s.To-s.From) > 1e-3*r.Span() {
			return s.From, true
		}
	}
	return 0, false
}

func tooHard(err error) bool {
	return errors.Is(err, fault.ErrStepLimit) || errors.Is(err, pilot.ErrChatter)
}

// Departure finds where the solution first leaves the pilot's curve by far more than its
// error bars allow. It returns a state of -1 if it never does.
func Departure(t *chain.Track, curve *pilot.Curve) (time float64, state int) {
	peak, y := curve.Peaks(), make([]float64, t.D)
	largest := slices.Max(peak)
	// The pieces crowd where the grid is likeliest to fail, as in a transient that is over within a step.
	points := curve.FirstPoints(t.T, nil)
	for n := len(t.T) - 1; n > 0; n -= 1 + len(t.T)/checkedPoints {
		points = append(points, n)
	}
	slices.Sort(points)
	for _, n := range slices.Compact(points) {
		if n == len(t.T) {
			break
		}
		curve.At(t.T[n], y)
		for i, mean := range t.Row(t.Mean, n) {
			off := math.Abs(mean - y[i])
			if off > FarOff*peak[i]+1e-12*largest && (off > 3*t.Row(t.Std, n)[i] || off > 10*peak[i]) {
				return t.T[n], i
			}
		}
	}
	return 0, -1
}
