package pilot

import "math"

// aim returns where the next step should end.
func (m *March) aim() float64 {
	for len(m.Stops) > 0 && !m.curve.before(m.t+m.direction*100*resolution(m.t), m.Stops[0]) {
		m.Stops = m.Stops[1:]
	}
	length, to := m.feeder.limit(m, m.finder.limit(m)), m.end
	if len(m.Stops) > 0 && m.curve.before(m.Stops[0], to) {
		to = m.Stops[0]
	}
	if rest := math.Abs(to - m.t); rest > 1.05*length || m.finder.hunting && rest > length {
		return m.t + m.direction*length
	}
	return to
}

// step tries one step, takes it if it is good, and sizes the next.
func (m *March) step(to float64) {
	if m.creep(to) {
		return
	}
	to, err := m.feeder.try(m, to)
	length := math.Abs(to - m.t)
	if m.leaps == 0 && m.finder.crossed(m, to, err) {
		return
	}
	if err <= 1 && m.barriers.crossed(m, to) {
		m.h = length / 2
		return
	}
	// Both error estimates go as the eighth power of the step.
	growth := 0.85 / math.Sqrt(math.Sqrt(math.Sqrt(err)))
	if m.budget.watchNoise(m, length); !(err <= 1) {
		if m.h = length / 4; growth > 0.25 {
			m.h = length * growth
		}
		m.stepper.rejected(m)
		return
	}
	full := length > 0.9*m.h
	if full {
		m.h = min(length*min(growth, 5, m.stepper.trend(length, err)), m.MaxStep)
	}
	m.accept(to)
	m.barriers.passed(m)
	if m.leaps == 0 {
		m.finder.closeIn(m, length)
	}
	stiff := m.stepper.stiff
	m.stepper.accepted(m, length)
	m.feeder.accepted(m)
	if m.Shaken && full && m.leaps == 0 && m.finder.flicker == 0 {
		m.budget.shake(m, func(i int) float64 { return m.stepper.errorIn(i, length, stiff) })
	}
}

// creep takes the step cheaply, if it is one of the last before an event.
func (m *March) creep(to float64) bool {
	length := math.Abs(to - m.t)
	// Where only rounding flips a guard, as at rest on a kink, creeping never gets to the flip.
	if !m.finder.hunting || m.finder.misses > flickerLimit || m.rules == nil || length > 1e-5*m.h || m.Inputs != nil || m.algebra != nil || m.leaps > 0 || m.stepper.stiff ||
		!m.stepper.explicit.creep(to) || m.finder.differs(m, to, m.nextY) || m.barriers.crossed(m, to) {
		return false
	}
	m.finder.passed()
	m.accept(to)
	m.barriers.passed(m)
	m.finder.closeIn(m, length)
	return true
}

// land sets and returns the state after the step's rise.
func (s *state) land() []float64 {
	rise, carry, next := s.rise[:len(s.y)], s.carry[:len(s.y)], s.nextY[:len(s.y)]
	for i, y := range s.y {
		next[i] = y + (rise[i] + carry[i])
	}
	return next
}

func (m *March) accept(to float64) {
	if m.leaps == 0 {
		m.record(to)
	}
	for i, y := range m.y {
		m.carry[i] += m.rise[i] - (m.nextY[i] - y)
	}
	m.t, m.y, m.nextY, m.f, m.nextF = to, m.nextY, m.y, m.nextF, m.f
	m.budget.update(m)
}

// record counts the step that was tried as a piece of the curve.
func (m *March) record(to float64) {
	m.feeder.record(m, to)
	if m.pieces++; !m.Shaken {
		m.curve.add(to, m.h, m.powers)
	}
}

// coast crosses a gap in a straight line.
func (m *March) coast(to float64) { m.coastBy(to, to-m.t) }

// coastBy is coast, with the states taken on by that much time.
func (m *March) coastBy(to, way float64) {
	if to == m.t {
		return
	}
	for i, f := range m.f {
		m.rise[i] = f * way
	}
	m.line(m.y)
	m.land()
	if m.h == 0 {
		m.h = m.MaxStep
	}
	m.accept(to)
}

// line makes the step's polynomial a straight line, from y by the rise.
func (s *state) line(y []float64) {
	clear(s.powers)
	copy(s.powers, y)
	copy(s.powers[len(y):], s.rise)
}
