package fit

import (
	"context"
	"math"
)

// terrain is a cost that Levenberg and Marquardt's method can go down.
type terrain interface {
	height() float64
	// propose finds the step for a damping. It returns the fall that it expects, and the largest
	// move on an axis, which is infinite if there is no step.
	propose(ctx context.Context, damping float64) (gain, length float64)
	// try returns the cost after that step, or +Inf.
	try(ctx context.Context) float64
	// accept moves there, or reports that it cannot go on from there.
	accept(ctx context.Context) bool
	// margins returns the cost of one standard deviation, and the fall that the solver's error may fake.
	margins() (unit, noise float64)
}

// descent is when to stop.
type descent struct {
	steps     int
	tolerance float64 // the fall, in units, that is not worth another step
	// It also stops if a window of steps gains less than crawl, in units, or less than a tenth of the
	// way down to a goal that is not 0.
	crawl, goal float64
}

const window = 10

// stalled reports whether a window that ended at that height fell by too little.
func (d descent) stalled(fall, height, unit float64) bool {
	return fall < max(window*d.tolerance, d.crawl)*unit || d.goal != 0 && fall < (height-d.goal)/10
}

// longestStep is a factor of 20.
const longestStep = 3

// descend goes down, and returns the damping with which to go on nearby.
func descend(ctx context.Context, t terrain, damping float64, until descent) float64 {
	raise, lastGain := 2.0, math.Inf(1)
	heights := []float64{t.height()}
	for tries := 0; len(heights) <= until.steps && tries < 30 && ctx.Err() == nil; tries++ {
		unit, noise := t.margins()
		damping = max(damping, 1e-9*unit)
		gain, length := t.propose(ctx, damping)
		if !(length <= longestStep) {
			damping *= 4
			continue
		}
		if gain <= until.tolerance*unit || gain < noise && gain > 0.9*lastGain {
			// A small gain is the end only if the damping is not what keeps it small.
			if raise > 2 || damping*length*length <= 0.1*gain || damping <= 1e-3*unit || length == 0 {
				break
			}
			damping, lastGain = damping/30, math.Inf(1)
			continue
		}
		ratio := (t.height() - t.try(ctx)) / gain
		if gain < noise && ratio*gain > -noise {
			ratio = 0.8
		}
		if !(ratio > 1e-3) || !t.accept(ctx) {
			damping, raise = max(damping*raise, 0.1*gain/(length*length+1e-300)), 2*raise
			continue
		}
		lead := 2*ratio - 1 // Nielsen's rule
		damping, raise, lastGain, tries = damping*max(0.1, 1-lead*lead*lead), 2, gain, 0
		heights = append(heights, t.height())
		if n := len(heights) - 1; n >= window && until.stalled(heights[n-window]-heights[n], heights[n], unit) {
			break
		}
	}
	return damping
}
