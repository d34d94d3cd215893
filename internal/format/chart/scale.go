package chart

import (
	"math"
	"slices"
)

// Choice is a setting that the data decides unless the user has.
type Choice uint8

// The choices.
const (
	Auto Choice = iota
	On
	Off
)

func (c Choice) or(suits bool) bool { return c == On || c == Auto && suits }

// timeAxis returns the axis for the rows, which are in order of time. A logarithmic one suits
// series that do much of their moving in the first hundredth of the span, and do not oscillate after it.
func timeAxis(t []float64, rows []int, all []series, choice Choice) axis {
	t0, t1 := t[rows[0]], t[rows[len(rows)-1]]
	if choice == Off || choice == Auto && t0 < 0 {
		return axis{}
	}
	var (
		early, moving float64
		oscillates    bool
		first         = max(-t0, t1) // when anything has visibly moved
	)
	for _, s := range all {
		lowest, highest := extremes(rows, s.mean)
		span := s.mean(highest) - s.mean(lowest)
		if !(span > s.std(highest)+s.std(lowest)) {
			continue
		}
		var before, after float64
		for k, n := range rows[1:] {
			move := math.Abs(s.mean(n)-s.mean(rows[k])) / span
			switch {
			case math.IsNaN(move):
			case t[n]-t0 <= (t1-t0)/100:
				before += move
			default:
				after += move
			}
			if before+after > 0.02 && t[n] != 0 {
				first = min(first, math.Abs(t[n]))
			}
		}
		early, moving, oscillates = early+before/(before+after), moving+1, oscillates || after > 4
	}
	if !choice.or(early > 0.4*moving && !oscillates && t1 > 1e3*first) {
		return axis{}
	}
	if t0 > 0 {
		first = t0
	}
	return logAxis(first)
}

// sizes is what decides the axis of a trace's values. Only values outside their error bars count.
type sizes struct {
	least    float64 // the smallest that is worth a decade, or infinity
	negative bool
	dormant  float64 // the share of the time axis for which it is too small to see, but will return
}

func (l *timeline) sizes(s series, peak float64) sizes {
	z := sizes{least: math.Inf(1)}
	later, right := 0.0, 1.0
	for _, column := range slices.Backward(l.columns) {
		n, _ := extremes(column, s.mean)
		v, x := s.mean(n), l.x(column[0])
		if size := math.Abs(v); size > bandWidth*s.std(n) && size <= peak {
			z.negative = z.negative || v < -1e-6*peak
			switch returns := later > 1e3*size; {
			case x < 0.02 && size < 1e-3*peak: // a start from zero passes through every decade
			case returns:
				z.least, z.dormant = min(z.least, size), z.dormant+right-x
			default: // and so does a decay
				z.least = min(z.least, max(size, 1e-12*peak))
			}
			later = max(later, size)
		}
		right = x
	}
	return z
}

// valueAxis returns the axis for traces that share a panel. A logarithmic one suits positive
// traces of which a linear one would flatten many, or one for half of the time.
func valueAxis(traces []*trace, choice Choice) axis {
	var top, flat, live float64
	least, negative, dormant := math.Inf(1), false, false
	for _, t := range traces {
		top = max(top, t.peak)
	}
	for _, t := range traces {
		if math.IsInf(t.least, 1) {
			continue
		}
		if live++; t.peak < top/100 {
			flat++
		}
		least, negative, dormant = min(least, t.least), negative || t.negative, dormant || t.dormant > 0.5
	}
	if live == 0 || !choice.or(!negative && (4*flat >= live || dormant && len(traces) <= len(distinct))) {
		return axis{}
	}
	if len(traces) > len(distinct) { // the faintest of many must not squeeze the rest
		least = max(least, 1e-12*top)
	}
	return logAxis(least)
}
