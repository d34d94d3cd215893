package lanes

import (
	"context"
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/ir/lane"
	"github.com/pnodegen/pnodegen/internal/solver/errorbars"
	"github.com/pnodegen/pnodegen/internal/solver/events"
	"github.com/pnodegen/pnodegen/internal/solver/switches"
)

// maxGaps bounds the switches in time of a member in a lane.
const maxGaps = 1 << 16

// timetable keeps the gaps of the last member, since the next one mostly has the same.
type timetable struct {
	params []float64 // nil until there are gaps
	gaps   []switches.Gap
}

// schedule finds the member's switches in time, and fires the events at the start on y. It reports
// whether the member can ride.
func (e *Engine) schedule(ctx context.Context, s *seat, y []float64) bool {
	m, known := e.Model, &e.timetable
	if m.TimeSwitches+m.BumpCount == 0 && m.Events == nil {
		return true
	}
	if known.params == nil || slices.ContainsFunc(m.Members.Timing, func(k int) bool { return known.params[k] != e.params[k] }) {
		gaps, err := switches.Times(ctx, m, e.params, e.T0, e.T1, maxGaps)
		bumps, another := switches.Bumps(ctx, m, e.params, e.T0, e.T1, maxGaps)
		if err != nil || another != nil {
			return false
		}
		if m.Events != nil {
			gaps = events.AddGaps(gaps, m.Events, e.T0, e.T1)
		}
		for _, t := range bumps {
			at := slices.IndexFunc(gaps, func(g switches.Gap) bool { return !e.before(g.After, t) })
			if at < 0 {
				at = len(gaps)
			}
			gaps = slices.Insert(gaps, at, switches.Gap{Before: t, After: t})
		}
		known.params, known.gaps = append([]float64{}, e.params...), gaps
	}
	if s.gaps = known.gaps; m.Events != nil {
		first, err := events.AtStart(m.Events, s.Member.Params, e.T0, e.T1, y, nil)
		if err != nil || first.Stopped {
			return false
		}
		s.machine = events.New(m.Events, s.Member.Params, e.T0, e.T1, y)
	}
	return true
}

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
		for ; s.row < len(e.times); s.row++ {
			if next = e.times[s.row]; e.before(t, next) {
				break
			}
			e.writeRow(s, e.order[s.row])
			next = e.T1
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
