package pilot

import (
	"math"

	"github.com/pnodegen/pnodegen/internal/solver/events"
	"github.com/pnodegen/pnodegen/internal/solver/switches"
	"gonum.org/v1/gonum/floats"
)

// Occurrences lists the events that have fired.
func (m *March) Occurrences() []events.Occurrence {
	if m.rules == nil {
		return nil
	}
	return m.rules.Occurrences
}

// Step is the length that the solution's smoothness allows the next step.
func (m *March) Step() float64 { return m.h }

// closeSegment ends the smooth stretch at that time.
func (m *March) closeSegment(to float64) {
	if m.slide == nil {
		m.curve.addSegment(Segment{From: m.from, To: to})
	} else {
		m.curve.addSegment(Segment{m.from, to, m.slide.Surfaces})
	}
}

// comingGap returns the next switch in time or delayed event, or else the end of the span, and
// how many of Gaps that takes in.
func (m *March) comingGap() (gap switches.Gap, listed int) {
	if gap = (switches.Gap{Before: m.T1, After: m.T1}); len(m.Gaps) > 0 {
		gap, listed = m.Gaps[0], 1
	}
	if m.rules != nil {
		return m.rules.Sooner(m.t, gap, listed)
	}
	return gap, listed
}

// crossGap passes the next switch in time.
func (m *March) crossGap() error {
	gap, listed := m.comingGap()
	m.closeSegment(m.t)
	if m.running = false; m.curve.before(m.t, gap.Before) {
		return nil // the event that was due here is cancelled
	}
	clear(m.f)
	m.coast(gap.After)
	m.Gaps = m.Gaps[listed:]
	return m.fire(switches.Roundest(gap.Before, gap.After, max(math.Abs(m.T0), math.Abs(m.T1))))
}

// crossSwitch passes the switch on the state that the hunt has located, and begins the next
// stretch. Both keep clear of the switch, so that rounding cannot put them on the wrong side.
func (m *March) crossSwitch() error {
	e := &m.finder
	width := e.width(m) * m.direction
	e.flicker, e.flips = e.flicker+1, e.flips+1
	margin := math.Copysign(max(64*e.width(m), min(m.RTol, 1e-10)*m.h), width)
	m.closeSegment(m.t - margin)
	to := m.t + 3*width
	atEnd := !m.curve.before(to+width, m.end)
	owed := 0.0
	if atEnd {
		to = m.end
	} else if m.rules != nil {
		to, owed = m.soonestEvent(to)
	}
	// An event at a round time, as by t - tnext, then comes before the row there.
	shown := to
	if round, near := m.roundTime(to); !atEnd && near && m.curve.before(round, to) {
		shown = round
	}
	m.coastBy(to, to-m.t-owed)
	// A guard at rest needs no holding, unless it keeps flipping. Sliding would hide that it rests.
	waits := m.resting.note(m)
	if e.flicker > 1 && (!waits || e.flicker > flickerLimit/2) {
		m.catch()
	}
	if m.from, e.hunting = to+margin, false; atEnd {
		m.from = to
	}
	if !waits {
		if err := m.fire(shown); err != nil {
			return err
		}
	}
	if atEnd || m.stopped() {
		return nil
	}
	err := m.restart()
	floats.AddScaled(m.carry, owed, m.f)
	return err
}

// catch starts to slide on a switch that has just flipped, if that holds the solution.
func (m *March) catch() {
	e := &m.finder
	// The two sides' fields would lack the jump of an algebraic state.
	if m.slide == nil || m.algebra != nil && len(m.Model.Algebra.Jumpy) > 0 {
		return
	}
	e.differs(m, m.t, m.y)
	for k := range m.Model.GuardCount {
		if at := m.Model.TimeSwitches + k; e.next[at] != e.here[at] && m.slide.Catch(k, m.t, m.y, m.budget.peak) {
			e.flicker, e.flips = 0, e.flips-1
			return
		}
	}
}

// fire fires the events that are due where the march stands, and books them at the time shown.
func (m *March) fire(shown float64) error {
	if m.rules == nil {
		return nil
	}
	if err := m.rules.Check(m.t); err != nil {
		return err
	}
	m.feeder.release()
	first := len(m.rules.Occurrences)
	fired, err := m.rules.Fire(m.t, shown, m.direction, m.y)
	if fired && err == nil {
		// A delay that reaches back to the very instant sees what a row there does.
		if o := &m.rules.Occurrences[first]; m.Events.Queue != nil && o.T == shown && shown != m.t {
			m.feeder.feed.Amend(shown, o.After)
		}
		m.finder.flicker, m.finder.flips = 0, 0
		clear(m.carry)
		if m.budget.update(m); m.slide != nil {
			m.slide.Jump(m.rules.Occurrences[len(m.rules.Occurrences)-1].Before, m.y)
		}
	}
	if next := m.nextGap(); m.curve.before(next, m.end) {
		m.end = next
	}
	if m.rules.Stopped {
		m.T1, m.Gaps, m.running = m.t, nil, false
	}
	return err
}

func (m *March) stopped() bool { return m.rules != nil && m.rules.Stopped }

// sliding reports whether a switch holds the solution.
func (s *state) sliding() bool { return s.slide != nil && len(s.slide.Surfaces) > 0 }
