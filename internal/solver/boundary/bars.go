package boundary

import (
	"math"

	"github.com/pnodegen/pnodegen/internal/engine/chain"
	"github.com/pnodegen/pnodegen/internal/solver/errorbars"
)

// leastStd bounds a standard deviation from below, as a share of the prior's noise.
const leastStd = 0.05

// setBars gives the track's bars the size of the errors, at its points and in the steps beside them.
//
// The bars between points are interpolated. Along a mode that grows, the filter's variance can be
// 1e16 times the smoother's, which is found as a difference and is then rounding.
func (c *check) setBars() {
	t, f := c.track, c.fine.track
	sizes := errorbars.Measure(&chain.Track{Grid: f.Grid, D: t.D, Mean: f.Lin, Std: f.Std}, f.Mean, make([]float64, len(f.Mean)))
	bars, peaks := make([]float64, len(t.Std)), c.peaks(t.Mean)
	rounding := errorbars.Rounding * math.Sqrt(float64(t.Steps())) // that of each step adds up at random
	eachStep(&t.Grid, func(n, m int) {
		// A condition may pin a state, so its point leaves the step's error to the other end.
		pinned := [2]float64{c.given(n - 1)[0], c.given(n)[0]}
		for side, own := range pinned {
			share := 1 - own + pinned[1-side]
			for i := range t.D {
				k := (n-1+side)*t.D + i
				size := max(sizes[(m-1+2*side)*t.D+i], share*sizes[m*t.D+i])
				bars[k] = max(bars[k], c.margin*size, rounding*peaks[i])
				t.Std[k] = max(t.Std[k], leastStd*c.scale[i])
			}
		}
	})
	t.Bars, t.Interpolated = func(n int, row []float64) { copy(row, t.Row(bars, n)) }, true
}
