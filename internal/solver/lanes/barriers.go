package lanes

import (
	"math"

	"github.com/pnodegen/pnodegen/internal/ir/lane"
)

// inspect looks at a step that would change a watched sign. It ends the watch if the solution can
// pass there, and otherwise halves the step.
func (e *Engine) inspect(s *seat) {
	if !e.crossesZero(s) || !e.passesPoles(s) {
		s.put(e.Length, math.Abs(s.get(e.End())-s.get(e.T()))/2)
	}
}

// along returns the time and the states at a share of the chord of the pilot's step.
func (e *Engine) along(s *seat, share float64) (t float64, y []float64) {
	y = s.read(e.Y(lane.Pilot), e.y[:e.States])
	for i := range y {
		y[i] += share * (s.get(e.Y(lane.PilotEnd)+i) - y[i])
	}
	t = s.get(e.T())
	return t + share*(s.get(e.End())-t), y
}

// crossesZero reports whether the field at zero carries each state that changes its sign across, at one
// end of the step or the other.
func (e *Engine) crossesZero(s *seat) bool {
	for i := range e.States {
		sign := s.get(e.Signs + i)
		if !(sign*s.get(e.Y(lane.PilotEnd)+i) < -lane.Clear*s.get(e.Floors+i)) {
			continue
		}
		across := func(share float64) bool {
			t, y := e.along(s, share)
			y[i] = 0
			e.field.At(t, y, e.f)
			// A field that is undefined at zero may yet be smooth around it.
			return !(e.f[i]*e.direction*sign >= 0)
		}
		if !across(1) && !across(0) {
			return false
		}
		s.put(e.Signs+i, math.NaN())
		s.put(e.Thresholds+i, math.Inf(1))
	}
	return true
}

// passesPoles reports whether each denominator that changes its sign is harmless. It is if the
// numerator does so at the same place, as in x/(1 - exp(-x)), or if the field does not jump there.
func (e *Engine) passesPoles(s *seat) bool {
	values := [2][]float64{e.out[:len(e.out)/2], e.out[len(e.out)/2:]}
	look := func(side int, share float64) {
		t, y := e.along(s, share)
		e.poles.At(t, y, values[side])
	}
	flips := func(k int) bool { return values[0][k]*values[1][k] < 0 }
	look(0, 0)
	look(1, 1)
	for k := range e.Poles {
		if s.get(e.Watches+k) == 0 || !flips(k) {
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
		// Rounding blurs both zeros.
		low, high = low-0x1p-42, high+0x1p-42
		look(0, low)
		if look(1, high); !flips(e.Poles+k) && e.jumps(s, low, high) {
			return false
		}
		s.put(e.Watches+k, 0)
		look(0, 0)
		look(1, 1)
	}
	return true
}

// jumps reports whether the field differs between two shares of the step by more than the step may err.
func (e *Engine) jumps(s *seat, low, high float64) bool {
	t, y := e.along(s, low)
	e.field.At(t, y, e.other)
	t, y = e.along(s, high)
	e.field.At(t, y, e.f)
	for i, f := range e.f {
		if !(math.Abs((f-e.other[i])*(s.get(e.End())-s.get(e.T()))) <= s.get(e.Floors+i)+s.rtol*math.Abs(y[i])) {
			return true
		}
	}
	return false
}
