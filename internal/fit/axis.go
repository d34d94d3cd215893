package fit

import (
	"cmp"
	"math"
)

// axis is the coordinate in which an unknown moves: asinh(value/knee). That is its logarithm far
// from 0, so that a step of 1 is a large one whatever the units, and is linear through 0.
type axis struct{ knee, lower, upper float64 }

// size is the unknown's order of magnitude, as far as the user has told it.
func (u *Unknown) size() float64 {
	return cmp.Or(math.Abs(u.Start), min(1, (u.Upper-u.Lower)/4), 1)
}

func newAxis(u *Unknown) axis {
	a := axis{1e-2 * u.size(), u.Lower, u.Upper}
	switch {
	case u.Scale == Linear && u.Upper-u.Lower < math.Inf(1):
		a.knee = min((u.Upper-u.Lower)/4, 10*max(u.size(), 1))
	case u.Scale == Linear, u.Start == 0:
		a.knee = u.size()
	case u.Scale == Log, u.Prior.Shape != Flat && u.Prior.Transform != Plain:
		a.knee, a.lower = 1e-30*u.size(), max(u.Lower, 1e-25*u.size())
	case u.Lower > 0 || u.Upper < 0:
		a.knee = 1e-3 * min(math.Abs(u.Lower), math.Abs(u.Upper))
	case u.Lower < 0 && u.Upper < math.Inf(1):
		a.knee = 0.3 * u.size()
	}
	return a
}

// keepingSign returns the axis on which a positive value stays so, unless its bounds invite a change.
func (a axis) keepingSign(value float64) axis {
	if value > 30*a.knee && (a.lower == 0 || math.IsInf(a.lower, -1)) {
		a.knee, a.lower = 1e-10*value, 1e-9*value
	}
	return a
}

func (a axis) place(value float64) float64 { return math.Asinh(value / a.knee) }

func (a axis) value(place float64) float64 {
	return min(max(a.knee*math.Sinh(place), a.lower), a.upper)
}

// width is how much the value changes with its coordinate.
func (a axis) width(value float64) float64 { return math.Hypot(value, a.knee) }

// room returns the steps to the two bounds.
func (a axis) room(value float64) (down, up float64) {
	return a.place(a.lower) - a.place(value), a.place(a.upper) - a.place(value)
}

// move takes a step. One to a bound lands on it exactly.
func (a axis) move(value, step float64) float64 {
	switch down, up := a.room(value); {
	case step == 0:
		return value
	case step <= down:
		return a.lower
	case step >= up:
		return a.upper
	}
	return a.value(a.place(value) + step)
}

func moveAll(axes []axis, values, steps []float64) []float64 {
	moved := make([]float64, len(values))
	for k, a := range axes {
		moved[k] = a.move(values[k], steps[k])
	}
	return moved
}
