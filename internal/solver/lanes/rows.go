package lanes

import (
	"math"

	"github.com/pnodegen/pnodegen/internal/ir/lane"
	"github.com/pnodegen/pnodegen/internal/solver/errorbars"
)

// arrive serves a member that has reached its target.
func (e *Engine) arrive(s *seat) turn {
	if s.hunting {
		return e.closeIn(s)
	}
	if s.machine != nil && e.onTheBrink(s) {
		return off
	}
	return e.proceed(s)
}

// proceed writes the rows and crosses the gaps that the member has reached, and gives it its next target.
func (e *Engine) proceed(s *seat) turn {
	for t := s.get(e.T()); ; {
		next := e.T1
		if e.writeRows(s, t); s.row < len(e.times) {
			next = e.times[s.row]
		}
		switch {
		case len(s.gaps) > 0 && !e.before(t, s.gaps[0].Before):
			t, s.gaps = e.later(t, s.gaps[0].After), s.gaps[1:]
			if next := e.jump(s, t); next != onward {
				return next
			}
			continue
		case !e.before(t, e.T1):
			return e.conclude(s)
		case len(s.gaps) > 0 && e.before(s.gaps[0].Before, next):
			next = s.gaps[0].Before
		}
		if roomy(t, next) {
			s.put(e.Target, next)
			return onward
		}
		t = next
		s.put(e.T(), t)
	}
}

// roomy reports whether a step between two times would have a middle.
func roomy(from, to float64) bool { return math.Abs(to-from) > 0x1p-51*math.Abs(from) }

func (e *Engine) later(a, b float64) float64 {
	if e.before(a, b) {
		return b
	}
	return a
}

// writeRows writes those up to time t that are still missing.
func (e *Engine) writeRows(s *seat, t float64) {
	for ; s.row < len(e.times) && !e.before(t, e.times[s.row]); s.row++ {
		e.writeRow(s, e.order[s.row])
	}
}

// writeRow writes row n from the lane.
func (e *Engine) writeRow(s *seat, n int) {
	e.copyRow(s, n, &s.numbers, e.Y(lane.Pilot), e.Doubts, e.Widest)
}

// copyRow writes row n from the numbers at those offsets.
func (e *Engine) copyRow(s *seat, n int, from *numbers, pilot, doubts, widest int) {
	mean, std, share := from.read(pilot, s.Mean[n*e.States:][:e.States]), s.Std[n*e.States:], s.share()
	for i, y := range mean {
		doubt := from.get(doubts + i)
		if s.lost {
			s.stillApart = s.stillApart || doubt > apart*s.get(e.Peaks+i)
			std[i] = min(from.get(widest+i)/2, s.get(e.Peaks+i))
		} else if std[i] = share * doubt; doubt > 0 {
			std[i] += errorbars.Rounding * math.Abs(y)
		}
		if math.Abs(y) < lane.Clear*lane.Tiny && s.get(e.Floors+i) == lane.Tiny && doubt > 0 {
			mean[i] = 0
		}
	}
}
