package lanes

import (
	"math"

	"github.com/pnodegen/pnodegen/internal/ir/lane"
)

// The kernels hold each switch on the state on one side, so a step may pass it unharmed. Such a step is
// dropped, and shows where to aim the next.

// hunt is a member's way to a switch.
type hunt struct {
	hunting bool
	quarry  int     // the switch
	steps   float64 // that the member had taken at its last crossing
	flips   int     // crossings since then
}

// grace returns the time over which a straight line is as good as a step.
func (e *Engine) grace(s *seat) float64 {
	return max(1e-3*math.Sqrt(s.rtol)*s.get(e.Length), 0x1p-48*math.Abs(s.get(e.T())))
}

// approach serves a member whose step may pass a switch.
func (e *Engine) approach(s *seat) turn {
	t, first := s.get(e.T()), math.Inf(1)
	h := s.get(e.End()) - t
	for k := range e.Switches {
		var m [6]float64
		s.read(e.Margins+6*k, m[:])
		share := root(m[0], m[1]*h/2, m[2], m[3]*h/2) / 2
		if share > 1 {
			share = 0.5 + root(m[2], m[3]*h/2, m[4], m[5]*h/2)/2
		}
		if share < first {
			first, s.quarry = share, k
		}
	}
	switch grace := e.grace(s); {
	case first > 1 || math.Abs(first*h) > grace && t+first*h == s.get(e.Target) && s.hunting:
		s.put(e.Length, math.Abs(h)/2)
	case math.Abs(first*h) <= grace:
		return e.cross(s, e.At(lane.Middle)+e.Slot.Slopes)
	default:
		s.hunting = true
		s.put(e.Target, t+first*h)
		s.put(e.Grace, grace)
	}
	return onward
}

// root returns where the cubic with those values and slopes at 0 and 1 first turns negative, or infinity.
func root(a, slopeA, b, slopeB float64) float64 {
	if min(a+slopeA/3, b-slopeB/3, b) >= 0 {
		return math.Inf(1)
	}
	c2, c3 := 3*(b-a)-2*slopeA-slopeB, 2*(a-b)+slopeA+slopeB
	negative := func(x float64) bool { return a+x*(slopeA+x*(c2+x*c3)) < 0 }
	const cell = 1. / 8
	for high := cell; high <= 1; high += cell {
		if !negative(high) {
			continue
		}
		for width := cell / 2; width > 0x1p-32; width /= 2 {
			if negative(high - width) {
				high -= width
			}
		}
		return high
	}
	return math.Inf(1)
}

// wait returns the time from the end of the last step to switch k, by Newton's method. It is NaN if
// the pilot is not heading there.
func (e *Engine) wait(s *seat, k int) float64 {
	margin, rate := s.get(e.Margins+6*k+4), s.get(e.Margins+6*k+5)*e.direction
	if !(rate < 0) {
		return math.NaN()
	}
	return -margin / rate
}

// closeIn serves a member that has come to where its switch was thought to be.
func (e *Engine) closeIn(s *seat) turn {
	wait, t, grace := e.wait(s, s.quarry), s.get(e.T()), s.get(e.Grace)
	s.hunting = false
	s.put(e.Grace, 0)
	if wait <= grace {
		return e.cross(s, e.At(lane.PilotEnd)+e.Slot.Slopes+e.States)
	}
	next := e.proceed(s)
	if there := t + e.direction*wait; next == onward && wait < s.get(e.Length)/16 && e.before(there, s.get(e.Target)) && s.get(e.T()) == t {
		s.hunting = true
		s.put(e.Target, there)
		s.put(e.Grace, grace)
	}
	return next
}

// onTheBrink reports whether a switch is so near that an event might belong before this time.
func (e *Engine) onTheBrink(s *seat) bool {
	for k := range e.Switches {
		if e.wait(s, k) < s.rtol*s.get(e.Length) {
			return true
		}
	}
	return false
}

// takeSides holds each switch on the side that it has at (t, y).
func (e *Engine) takeSides(s *seat, t float64, y []float64) {
	if e.Switches > 0 {
		e.branches.At(t, y, e.out)
		s.write(e.Sides, e.out[e.Model.TimeSwitches:][:e.Switches])
	}
}
