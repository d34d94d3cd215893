package timelist

import (
	"math"
	"strconv"
	"strings"
)

const epsilon = 0x1p-52

// progression is the times start + k*step for k from 0 to steps.
type progression struct {
	start, step, end float64
	steps            float64
	reaches          bool // whether the last time is end
}

// newProgression takes the end in if a step misses it only by rounding: the machine's, or
// that of a step typed to seven digits.
func newProgression(start, step, end float64) progression {
	exact := (end - start) / step
	slack := min(5e-7*exact, 1e-3) + 4*epsilon*max(math.Abs(start), math.Abs(end))/math.Abs(step)
	if whole := math.Round(exact); whole >= 1 && math.Abs(exact-whole) <= min(slack, 0.25) {
		return progression{start, step, end, whole, true}
	}
	return progression{start, step, end, math.Floor(exact), false}
}

// counter returns time k. It counts in units of the last decimal place where that is exact, so
// that three steps of 0.1 give 0.3 and not 0.30000000000000004.
func (p progression) counter() func(k float64) float64 {
	start, step, unit := p.start, p.step, 1.0
	const exactPowers = 22 // of ten, in a float64
	if places := max(decimals(start), decimals(step)); places <= exactPowers {
		if scale := math.Pow10(places); scale*(math.Abs(start)+(p.steps+1)*math.Abs(step)) < 1<<51 {
			start, step, unit = math.Round(start*scale), math.Round(step*scale), scale
		}
	}
	return func(k float64) float64 {
		if p.reaches && k == p.steps {
			return p.end
		}
		return math.FMA(k, step, start) / unit
	}
}

// decimals counts the digits that v needs after the point.
func decimals(v float64) int {
	_, fraction, _ := strings.Cut(strconv.FormatFloat(v, 'f', -1, 64), ".")
	return len(fraction)
}
