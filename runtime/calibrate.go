package runtime

import (
	"math"

	"github.com/pnodegen/pnodegen/internal/memory"
	"github.com/pnodegen/pnodegen/internal/track"
)

// calibrationBlocks is the number of stretches on which the error bars are scaled.
const calibrationBlocks = 32

// calibrate scales each state's error bars so that, stretch by stretch, their mean square is
// that of its distance from exact. No bar is then below half that distance, or below rounding
// times the state's largest size so far. With no exact values, only the last holds.
func (j *job) calibrate(t *track.Track, exact []float64, rounding float64) {
	d, points := t.D, len(t.T)
	size := max(8, (points+calibrationBlocks-1)/calibrationBlocks)
	blocks := (points + size - 1) / size
	factors, variances := make([]float64, (blocks+1)*d), make([]float64, blocks*d)
	for n := 0; n < points && exact != nil; n++ {
		errors, bars, std := t.Row(factors, n/size), t.Row(variances, n/size), t.Row(t.Std, n)
		for i, mean := range t.Row(t.Mean, n) {
			e := mean - exact[n*d+i]
			errors[i], bars[i] = errors[i]+e*e, bars[i]+std[i]*std[i]
		}
	}
	for k, variance := range variances {
		if factors[k] = math.Sqrt(factors[k] / (variance + 1e-300)); exact == nil {
			factors[k] = 1
		}
	}
	copy(t.Row(factors, blocks), t.Row(factors, blocks-1))

	t.Calibration = memory.Uncleared(len(t.Std))
	floor := make([]float64, d)
	for i, y := range t.Row(t.Mean, 0) {
		floor[i] = rounding * max(math.Abs(y), j.ATol)
	}
	for n := 1; n < points; n++ {
		// The factors belong to the middles of their blocks.
		position := max(float64(n)/float64(size)-0.5, 0)
		block := int(position)
		left, right, share := t.Row(factors, block), t.Row(factors, block+1), position-float64(block)
		std, calibration := t.Row(t.Std, n), t.Row(t.Calibration, n)
		for i, mean := range t.Row(t.Mean, n) {
			bar := std[i] * (left[i] + share*(right[i]-left[i]))
			if least := rounding * math.Abs(mean); least > floor[i] {
				floor[i] = least
			}
			if exact != nil && math.Abs(mean-exact[n*d+i]) > 2*bar {
				bar = math.Abs(mean-exact[n*d+i]) / 2
			}
			if bar < floor[i] {
				bar = floor[i]
			}
			if calibration[i] = 1; std[i] > 0 {
				calibration[i] = bar / std[i]
			}
			std[i] = bar
		}
	}
	copy(t.Calibration, t.Row(t.Calibration, 1))
	for _, n := range t.Gaps {
		copy(t.Row(t.Calibration, n), t.Row(t.Calibration, n-1))
		copy(t.Row(t.Std, n), t.Row(t.Std, n-1))
	}
}
