package lanes

import (
	"math"

	"github.com/pnodegen/pnodegen/internal/ir/lane"
)

// chord is the straight line along one copy's step.
type chord struct {
	*Engine
	s     *seat
	slot  int
	ended int // counts the watches that it has ended
}

// inspect looks at a step that would change a watched sign. It ends the watch if the solution can
// pass there, and otherwise halves the step.
func (e *Engine) inspect(s *seat) {
	c, passes := chord{Engine: e, s: s}, true
	for ; passes && c.slot < lane.Copies; c.slot++ {
		passes = c.crossesZero() && c.passesPoles()
	}
	if !passes || c.ended == 0 {
		s.put(e.Length, math.Abs(s.get(e.End())-s.get(e.T()))/2)
	}
}

// at returns the time and the states at a share of the chord.
func (c *chord) at(share float64) (t float64, y []float64) {
	y = c.s.read(c.Y(c.slot), c.y[:c.States])
	for i := range y {
		y[i] += share * (c.s.get(c.Y(lane.Ends[c.slot])+i) - y[i])
	}
	t = c.s.get(c.T())
	return t + share*(c.s.get(c.End())-t), y
}

// crossesZero reports whether the field at zero carries each state that changes its sign across, at one
// end of the step or the other.
func (c *chord) crossesZero() bool {
	for i := range c.States {
		sign := c.s.get(c.Signs + i)
		if !(sign*c.s.get(c.Y(lane.Ends[c.slot])+i) < -lane.Clear*c.s.get(c.Floors+i)) {
			continue
		}
		across := func(share float64) bool {
			t, y := c.at(share)
			y[i] = 0
			c.field.At(t, y, c.f)
			// A field that is undefined at zero may yet be smooth around it.
			return !(c.f[i]*c.direction*sign >= 0)
		}
		if !across(1) && !across(0) {
			return false
		}
		c.s.put(c.Signs+i, math.NaN())
		c.ended++
	}
	return true
}

// passesPoles reports whether each denominator that changes its sign is harmless. It is if the
// numerator does so at the same place, as in x/(1 - exp(-x)), or if the field does not jump there.
func (c *chord) passesPoles() bool {
	values := [2][]float64{c.out[:len(c.out)/2], c.out[len(c.out)/2:]}
	look := func(side int, share float64) {
		t, y := c.at(share)
		c.poles.At(t, y, values[side])
	}
	flips := func(k int) bool { return values[0][k]*values[1][k] < 0 }
	for k, known := 0, false; k < c.Poles; k++ {
		if !known {
			look(0, 0)
			look(1, 1)
		}
		if known = c.s.get(c.Watches+k) == 0 || !flips(k); known {
			continue
		}
		low, high := 0.0, 1.0
		for high-low > 0x1p-44 {
			if look(0, (low+high)/2); flips(k) {
				low = (low + high) / 2
			} else {
				high = (low + high) / 2
			}
		}
		// Rounding blurs both zeros, so step back until the denominator plainly has two signs.
		for blur := 0x1p-42; blur == 0x1p-42 || !flips(k) && blur < 1; blur *= 16 {
			low, high = low-blur, high+blur
			look(0, low)
			look(1, high)
		}
		if !flips(c.Poles+k) && c.jumps(low, high) {
			return false
		}
		c.s.put(c.Watches+k, 0)
		c.ended++
	}
	return true
}

// jumps reports whether the field differs between two shares of the step by more than the step may err.
func (c *chord) jumps(low, high float64) bool {
	t, y := c.at(low)
	c.field.At(t, y, c.other)
	t, y = c.at(high)
	c.field.At(t, y, c.f)
	for i, f := range c.f {
		if !(math.Abs((f-c.other[i])*(c.s.get(c.End())-c.s.get(c.T()))) <= c.s.get(c.Floors+i)+c.s.rtol*math.Abs(y[i])) {
			return true
		}
	}
	return false
}
