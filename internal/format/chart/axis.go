package chart

import "math"

// axis maps numbers to [0, 1]. The zero value is linear, and holds nothing yet.
//
// A logarithmic axis is linear between -least and least, and each half of that takes the room of
// one decade. So zeros, rounding errors about them and negative numbers all have a place, and an
// axis that holds none of them is a plain logarithmic one.
type axis struct {
	lo, hi float64 // as warp gives them
	used   bool
	least  float64 // a power of ten, or 0 on a linear axis
}

// huge keeps the width of an axis finite, and tiny keeps its ticks out of the denormals.
const huge, tiny = math.MaxFloat64 / 8, 1e-300

// logAxis returns an axis that is logarithmic for sizes from least up.
func logAxis(least float64) axis {
	return axis{least: math.Pow10(int(math.Floor(math.Log10(min(max(least, tiny), huge)) + 1e-9)))}
}

func (a axis) log() bool { return a.least > 0 }

// warp returns the number on which the axis is linear.
func (a axis) warp(v float64) float64 {
	v = min(max(v, -huge), huge)
	switch {
	case !a.log():
		return v
	case math.Abs(v) < a.least:
		return v / a.least
	}
	return math.Copysign(1+math.Log10(math.Abs(v))-math.Log10(a.least), v)
}

func (a axis) unwarp(w float64) float64 {
	switch {
	case !a.log():
		return w
	case math.Abs(w) < 1:
		return w * a.least
	}
	return math.Copysign(min(math.Pow(10, math.Abs(w)-1+math.Log10(a.least)), huge), w)
}

func (a *axis) include(v float64) {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return
	}
	v = a.warp(v)
	if !a.used {
		a.lo, a.hi, a.used = v, v, true
	}
	a.lo, a.hi = min(a.lo, v), max(a.hi, v)
}

// pad adds a margin, and widens an axis whose numbers differ only by rounding.
func (a *axis) pad(share float64) {
	size := max(math.Abs(a.lo), math.Abs(a.hi))
	margin := share * (a.hi - a.lo)
	switch {
	case size < tiny:
		margin = 1
	case a.hi-a.lo < max(1e-13*size, tiny):
		margin = size / 10
	}
	a.lo, a.hi = a.lo-margin, a.hi+margin
}

// round widens a logarithmic axis to whole decades.
func (a *axis) round() {
	a.lo = math.Floor(a.lo + 1e-9)
	a.hi = max(math.Ceil(a.hi-1e-9), a.lo+1)
}

func (a axis) unit(v float64) float64 {
	return (min(max(a.warp(v), a.lo), a.hi) - a.lo) / (a.hi - a.lo)
}
