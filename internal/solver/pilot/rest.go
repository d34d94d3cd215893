package pilot

import (
	"math"
	"slices"
)

// faint is the share of the states' sizes within which a guard may be at rest on its switch.
const faint = 1e-10

// resting lists the guards that have only come to rest on their switch, like the voltage of a cell
// at its threshold current. Errors alone tip those to and fro, so their events wait until they move.
type resting []int

// note is called just past a switch, and reports whether the events there must wait.
func (r *resting) note(m *March) bool {
	e := &m.finder
	if *r = (*r)[:0]; m.rules == nil || m.slide == nil {
		return false
	}
	e.differs(m, m.t, m.y)
	for k := range m.Model.GuardCount {
		if at := m.Model.TimeSwitches + k; e.next[at] != e.here[at] {
			*r = append(*r, k)
		}
	}
	// The last bounces of a ball are faint too, and must end in their error.
	if !r.still(m) || r.fades(m) || m.rules.Bouncing() {
		*r = (*r)[:0]
		return false
	}
	m.rules.Rearm(m.t, m.y)
	return true
}

// still reports whether a faint change of the states outweighs both the way that each guard goes
// in a step, and its rate.
func (r resting) still(m *March) bool {
	y, f, share := m.finder.y, m.finder.f, faint
	if m.Shaken {
		share = max(faint, m.RTol) // its pushes are no motion
	}
	for _, k := range r {
		for i, peak := range m.budget.peak {
			y[i] = share * peak * scatter(i)
		}
		pace := guardRate(m, k, m.y, 1, m.f)
		if !(math.Abs(pace)*m.h < math.Abs(guardRate(m, k, m.y, 0, y))) {
			return false
		}
		for i, v := range m.y {
			y[i] += v
		}
		if m.eval(m.t, y, f); !(math.Abs(pace) < math.Abs(guardRate(m, k, y, 1, f)-pace)) {
			return false
		}
	}
	return len(r) > 0
}

// fades reports a guard that states pass as they die away, such as the last of 1e12 cells. They are
// faint beside their peaks, but they are not 0, and a step changes them by a fair share.
func (r resting) fades(m *March) bool {
	const share = 1e-5
	sizes := m.finder.y
	for i, v := range m.y {
		sizes[i] = v * scatter(i)
	}
	return slices.ContainsFunc(r, func(k int) bool {
		size, way := math.Abs(guardRate(m, k, m.y, 0, sizes)), math.Abs(guardRate(m, k, m.y, 1, m.f))*m.h
		return way > share*size && size > share*way
	})
}

// guardRate returns the change of a guard at y, as the time moves by dt and the states by dy.
func guardRate(m *March, k int, y []float64, dt float64, dy []float64) float64 {
	_, changes := m.slide.Guards(m.t, y, dt, dy)
	return changes[k]
}

// wake follows a step, and fires the events that have waited if their guards have moved on.
func (r *resting) wake(m *March) error {
	if len(*r) == 0 || r.still(m) {
		return nil
	}
	if *r = (*r)[:0]; !m.due(m.t, m.y) {
		return nil
	}
	m.closeSegment(m.t)
	m.running = false
	return m.fire(m.t)
}
