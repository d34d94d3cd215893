package lanes

import (
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
	"github.com/pnodegen/pnodegen/internal/ir/lane"
	"github.com/pnodegen/pnodegen/internal/solver/events"
	"github.com/pnodegen/pnodegen/internal/solver/switches"
)

// jump takes a member over a gap in time to t, in a straight line. The field switches anywhere within.
func (e *Engine) jump(s *seat, t float64) turn {
	from, y := s.get(e.T()), s.read(e.Y(lane.Pilot), e.y[:e.States])
	e.field.At(from, y, e.other)
	e.takeLines(s, t)
	e.field.At(t, y, e.f)
	for i, after := range e.f {
		e.f[i], e.other[i] = (after+e.other[i])/2, math.Abs(after-e.other[i])/2
	}
	for slot := range lane.Copies {
		e.slide(s, slot, t-from, e.f)
	}
	e.slide(s, lane.Shaken, (t-from)/s.share(), e.other)
	if s.machine == nil || e.Model.Events.Queue == nil {
		_, next := e.fire(s, [lane.Copies]float64{t, t, t}, t)
		return e.stop(s, next)
	}
	// Under SBML's rules, a row within the gap shows only the events up to its very instant.
	first := s.row
	e.writeRows(s, t)
	fired, next := e.fire(s, [lane.Copies]float64{t, t, t}, switches.Roundest(from, t, max(math.Abs(e.T0), math.Abs(e.T1))))
	for all := s.machine.Occurrences; fired && s.row > first && !e.before(e.times[s.row-1], all[0].T); s.row-- {
		if e.before(e.times[s.row-1], all[len(all)-1].T) {
			return off
		}
	}
	return e.stop(s, next)
}

// fire sets the member's time to the pilot's. It gives each copy, at its own time, the events that are due
// for the pilot, and books them at the time shown.
func (e *Engine) fire(s *seat, times [lane.Copies]float64, shown float64) (fired bool, next turn) {
	t, y := times[lane.Pilot], s.read(e.Y(lane.Pilot), e.other)
	s.put(e.T(), t)
	if s.machine != nil {
		var err error
		s.machine.Occurrences = s.machine.Occurrences[:0]
		fired, err = s.machine.Fire(t, shown, e.direction, y)
		if err != nil || s.machine.Waits() || slices.ContainsFunc(s.machine.Occurrences, func(o events.Occurrence) bool { return o.Piled }) {
			return false, off
		}
	}
	if e.takeSides(s, t, y); !fired {
		return false, onward
	}
	for slot := lane.Twin; slot < lane.Copies; slot++ {
		e.repeat(s, slot, times[slot]-t)
	}
	for i, v := range y {
		if v != s.get(e.Y(lane.Pilot)+i) && !math.IsNaN(s.get(e.Signs+i)) {
			s.put(e.Signs+i, 0)
		}
		twin := s.get(e.Y(lane.Twin) + i)
		s.put(e.Doubts+i, max(s.get(e.Doubts+i), math.Abs(twin-v)+math.Abs(s.get(e.Y(lane.Shaken)+i)-twin)))
		s.put(e.Peaks+i, max(s.get(e.Peaks+i), math.Abs(v)))
	}
	if s.write(e.Y(lane.Pilot), y); s.machine.Stopped {
		s.End = s.machine.Occurrences[len(s.machine.Occurrences)-1].T
		return true, off
	}
	return true, onward
}

// repeat gives a twin the pilot's events, that much later. The values that they hold are the twin's own
// from before the first. Where that is wrong, because one event triggers the next, the copies part.
func (e *Engine) repeat(s *seat, slot int, late float64) {
	y := s.read(e.Y(slot), e.f)
	for _, o := range s.machine.Occurrences {
		if o.Held != nil {
			values := make([]float64, 1+len(o.Held))
			kernelset.NewEvaluator(e.Model.Events.Rules[o.Rule].Onset, s.params).At(o.T+late, s.read(e.Y(slot), e.y[:e.States]), values)
			o.Held = values[1:]
		}
		s.machine.Reset(o, o.T+late, y)
	}
	s.write(e.Y(slot), y)
}

// stop ends a member with a last row if an event has stopped it, and otherwise returns next.
func (e *Engine) stop(s *seat, next turn) turn {
	if s.End == e.T1 {
		return next
	}
	e.writeRow(s, len(e.order))
	return e.conclude(s)
}
