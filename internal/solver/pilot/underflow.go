package pilot

import (
	"cmp"
	"math"
)

const (
	// Tiny is the least size that the pilot follows. A state that decays below it is zero.
	Tiny = 1e-305
	// Below faintest, states have no digits worth keeping once one of them has been cut off at Tiny.
	// They feel that jump, magnified by their units.
	faintest = 1e25 * Tiny
	// In each of vigils parts of the span, states are kept alive vigilSteps times.
	vigils, vigilSteps = 32, 24
)

// underflow ends the states that decay past what a float holds. A shaken march keeps them alive
// instead, so that the two part if they would have come back. Where they stir each other, that
// would take steps as short as their decay. It then lets them go, and seeds them again later.
type underflow struct {
	bottom float64   // Tiny, or faintest
	seeds  []float64 // of the states that have been let go
	since  float64   // when the vigil began
	spent  int       // its steps that have ended in a cut
	jumped bool      // whether the last one has
}

// keepsAlive is false too for a state that runs out in a leap.
func (u *underflow) keepsAlive(m *March) bool {
	return m.Shaken && m.leaps == 0 && u.spent < vigilSteps
}

// ends reports whether a state of that size, after the one before, is cut off. Once one has been, all
// that are faint go too, or they would stir each other for good.
func (u *underflow) ends(m *March, size, before float64) bool {
	if u.bottom == Tiny || u.keepsAlive(m) {
		return size < Tiny && size <= before
	}
	return size < u.bottom
}

// cut cuts state i off.
func (u *underflow) cut(m *March, i int) {
	seed := math.Copysign(Tiny, cmp.Or(m.nextY[i], m.y[i]))
	switch m.y[i], m.carry[i], u.bottom, u.jumped = 0, 0, faintest, true; {
	case u.keepsAlive(m):
		m.y[i] = seed
	case m.Shaken && m.leaps == 0:
		if u.seeds == nil {
			u.seeds = make([]float64, len(m.y))
		}
		u.seeds[i] = seed
	}
}

// watch follows a step, and reports whether it has seeded any state.
func (u *underflow) watch(m *March) (seeded bool) {
	if !m.Shaken || u.bottom == Tiny || m.leaps > 0 {
		return false
	}
	if u.jumped {
		u.jumped, u.spent = false, u.spent+1
	}
	if math.Abs(m.t-u.since) < math.Abs(m.T1-m.T0)/vigils {
		return false
	}
	u.since, u.spent = m.t, 0
	for i, seed := range u.seeds {
		if seed != 0 && m.y[i] == 0 {
			m.y[i], m.nextY[i], seeded = seed, 0, true
		}
	}
	clear(u.seeds)
	return seeded
}
