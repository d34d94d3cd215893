package chart

import (
	"math"
	"strconv"
)

// tick is a number and its place on [0, 1].
type tick struct {
	at    float64
	label string
}

// ticks returns at most about count round numbers, placed on [0, 1].
func (a axis) ticks(count int) []tick {
	if a.log() && a.hi-a.lo >= 1 {
		return a.decades(count)
	}
	lo, hi := a.unwarp(a.lo), a.unwarp(a.hi)
	size := max(math.Abs(lo), math.Abs(hi))
	if size > 1e4*(hi-lo) {
		count = min(count, 4) // the labels are long
	}
	multiple, exponent := roundStep(max(hi-lo, 1e-15*size, tiny/100) / float64(count))
	step := multiple * math.Pow10(exponent)
	var ticks []tick
	for k := math.Ceil(lo/step - 1e-9); k <= hi/step+1e-9; k++ {
		// By way of text, because 3 * 0.1 is not 0.3.
		v, _ := strconv.ParseFloat(strconv.FormatInt(int64(k*multiple), 10)+"e"+strconv.Itoa(exponent), 64)
		label := strconv.FormatFloat(v, 'f', -1, 64)
		if v != 0 && (size < 1e-3 || size >= 1e6 && size < 1e4*step || size >= 1e15) {
			label = strconv.FormatFloat(v, 'e', -1, 64)
		}
		ticks = append(ticks, tick{a.unit(v), label})
	}
	return ticks
}

// roundStep returns the first of 1, 2, 5, 10, 20 and so on that reaches least.
func roundStep(least float64) (multiple float64, exponent int) {
	exponent = int(math.Floor(math.Log10(least)))
	for _, multiple = range []float64{1, 2, 5, 10} {
		if multiple*math.Pow10(exponent) >= least {
			break
		}
	}
	return multiple, exponent
}

// decades returns the ticks of a logarithmic axis: zero, and powers of ten on either side. Where
// there is room, their multiples by 2 and 5 join them.
func (a axis) decades(count int) []tick {
	multiple, exponent := roundStep(max(1, (a.hi-a.lo)/float64(count)))
	stride, digits := int(multiple*math.Pow10(exponent)), []int{1}
	if 3*(a.hi-a.lo) < float64(count) {
		digits = []int{1, 2, 5}
	}
	var ticks []tick
	add := func(v float64, label string) {
		crowdsZero := v != 0 && a.lo <= 0.5 && a.hi >= -0.5 && math.Abs(a.warp(v)) < 0.6*float64(stride)
		if w := a.warp(v); a.lo-1e-9 <= w && w <= a.hi+1e-9 && !crowdsZero {
			ticks = append(ticks, tick{a.unit(v), label})
		}
	}
	add(0, "0")
	for e := int(math.Round(math.Log10(a.least))); e < 308; e++ {
		if e%stride != 0 {
			continue
		}
		for _, digit := range digits {
			v, label := float64(digit)*math.Pow10(e), strconv.Itoa(digit)+"e"+strconv.Itoa(e)
			add(v, label)
			add(-v, "-"+label)
		}
	}
	return ticks
}
