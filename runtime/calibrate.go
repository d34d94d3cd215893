package runtime

import (
	"math"

	"github.com/pnodegen/pnodegen/internal/memory"
	"github.com/pnodegen/pnodegen/internal/track"
)

// calibrationBlocks is the number of stretches on which the error bars are scaled.
const calibrationBlocks = 32

// calibrate scales each state's error bars so that, stretch by stretch, their mean square is
// that of its distance from exact.
func (j *job) calibrate(t *track.Track, exact []float64, rounding float64) {
	d, points := t.D, len(t.T)
	size := max(8, (points+calibrationBlocks-1)/calibrationBlocks)
	blocks := (points + size - 1) / size
	factors, variances := make([]float64, (blocks+1)*d), make([]float64, blocks*d)
	for block := range blocks {
		errors, bars := t.Row(factors, block), t.Row(variances, block)
		for n := block * size; n < min(points, (block+1)*size); n++ {
			std, truth := t.Row(t.Std, n), t.Row(exact, n)
			for i, mean := range t.Row(t.Mean, n) {
				errors[i] += (mean - truth[i]) * (mean - truth[i])
				bars[i] += std[i] * std[i]
			}
		}
		for i, variance := range bars {
			errors[i] = math.Sqrt(errors[i] / (variance + 1e-300))
		}
	}
	copy(t.Row(factors, blocks), t.Row(factors, blocks-1))
	j.scaleBars(t, factors, size, exact, rounding)
}

// scaleBars multiplies the error bars by factors, which has a row for the middle of each
// block of that many points, and one more. No bar is left below rounding times the state's
// largest size so far, or below half the distance from exact if that is given.
func (j *job) scaleBars(t *track.Track, factors []float64, size int, exact []float64, rounding float64) {
	t.Calibration = memory.Uncleared(len(t.Std))
	if exact == nil {
		exact = t.Mean
	}
	floor := make([]float64, t.D)
	for i, y := range t.Row(t.Mean, 0) {
		floor[i] = rounding * max(math.Abs(y), j.ATol)
	}
	for n, perPoint := 1, 1/float64(size); n < len(t.T); n++ {
		position := max(float64(n)*perPoint-0.5, 0)
		block := int(position)
		left, right, share := t.Row(factors, block), t.Row(factors, block+1), position-float64(block)
		std, calibration, truth := t.Row(t.Std, n), t.Row(t.Calibration, n), t.Row(exact, n)
		for i, mean := range t.Row(t.Mean, n) {
			floor[i] = larger(floor[i], rounding*math.Abs(mean))
			bar := larger(std[i]*(left[i]+share*(right[i]-left[i])), larger(floor[i], math.Abs(mean-truth[i])/2))
			std[i], calibration[i] = bar, bar/(std[i]+1e-300)
		}
	}
	copy(t.Calibration, t.Row(t.Calibration, 1))
	for _, n := range t.Gaps {
		copy(t.Row(t.Calibration, n), t.Row(t.Calibration, n-1))
		copy(t.Row(t.Std, n), t.Row(t.Std, n-1))
	}
}

// larger is max for numbers that are not negative. Their bits are in the same order, and
// comparing those needs neither a branch nor the built-in's care for NaN.
func larger(a, b float64) float64 {
	return math.Float64frombits(max(math.Float64bits(a), math.Float64bits(b)))
}
