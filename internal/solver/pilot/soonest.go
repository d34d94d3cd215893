package pilot

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// roundTime returns the nearest time with six decimals, and whether only rounding parts it from t.
func (m *March) roundTime(t float64) (round float64, near bool) {
	round = math.Round(t*1e6) / 1e6
	return round, math.Abs(t-round) <= 32*m.finder.width(m) && m.curve.before(m.from, round)
}

// soonestEvent returns the first time up to the given one at which an event is due, or else that
// one. Each late event would put off all that follow. So the states go only as far as the event, which
// may lie between two times, and are owed the rest of the way after it. A shaken march keeps the late
// time, which shows what its rounding costs.
func (m *March) soonestEvent(latest float64) (to, owed float64) {
	dueAt := func(t, way float64) bool {
		floats.ScaleTo(m.rise, way, m.f)
		return m.rules.Due(t, m.land())
	}
	short, way := 0.0, latest-m.t
	if m.Events.Queue == nil && (m.algebra != nil || m.Inputs != nil) || !dueAt(latest, way) {
		return latest, 0
	}
	for range 14 {
		if middle := (short + way) / 2; dueAt(m.t+middle, middle) {
			way = middle
		} else {
			short = middle
		}
	}
	if to = m.t + way; m.Shaken {
		to = latest
	} else if to == m.t {
		to = math.Nextafter(to, latest)
	}
	// A strict inequality that turns at a round time must come after the row there.
	if round, near := m.roundTime(to); near && m.Events.Queue != nil && !m.curve.before(round, to) {
		if past := math.Nextafter(round, m.end); m.curve.before(past, m.end) {
			to = past
		}
	}
	if !dueAt(to, way) {
		return latest, 0
	}
	return to, to - m.t - way
}
