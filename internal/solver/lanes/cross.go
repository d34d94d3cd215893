package lanes

import (
	"math"

	"github.com/pnodegen/pnodegen/internal/ir/lane"
)

const (
	// mostFlips with no step between them mean that the solution slides along a switch, or chatters.
	mostFlips = 4
	// The twins must reach a switch within this share of a step from the pilot, for straight lines to do.
	together = 1e-3
)

// cross takes a member over the switch that it has all but reached, with the slope at that offset.
//
// Each copy goes along that slope to where it meets the switch itself, has its events there, and goes
// along the new slope to the pilot's time. That carries their distances as the saltation matrix would.
func (e *Engine) cross(s *seat, slope int) turn {
	if steps := s.get(e.Steps); steps > s.steps+1 {
		s.steps, s.flips = steps, 0
	}
	if s.flips++; s.flips > mostFlips+2*e.Switches {
		return off
	}
	s.hunting = false
	s.put(e.Grace, 0)
	t, d := s.get(e.T()), e.States
	y, f := e.y[:d], s.read(slope, e.y[d:2*d])
	e.y[2*d] = 1
	var ways [lane.Copies]float64
	for slot := range ways {
		s.read(e.Y(slot), y)
		if e.guards.At(t, e.y, e.out); e.out[s.quarry] != 0 {
			ways[slot] = -e.out[s.quarry] / e.out[e.Switches+s.quarry]
		}
	}
	past, ok := e.justPast(s, t+ways[lane.Pilot], f)
	if !ok {
		return off
	}
	// The pilot's lateness is an error too, of which a bar takes only its share.
	ways[lane.Shaken] += (past - t - ways[lane.Pilot]) / s.share()
	ways[lane.Pilot] = past - t
	spread := max(math.Abs(ways[lane.Twin]-ways[lane.Pilot]), math.Abs(ways[lane.Shaken]-ways[lane.Pilot]))
	if !(spread < together*s.get(e.Length)) {
		return e.climb(s, spread/(together*s.get(e.Length)))
	}
	for slot, way := range ways {
		e.slide(s, slot, way, f)
		ways[slot] = t + way
	}
	fired, next := e.fire(s, ways, past)
	if fired && e.besideRow(s, past, spread+0x1p-44*math.Abs(past)) || len(s.gaps) > 0 && e.before(s.gaps[0].Before, past) {
		return off
	}
	if next != onward {
		return e.stop(s, next)
	}
	e.field.At(past, s.read(e.Y(lane.Pilot), y), e.f)
	for slot, time := range ways {
		e.slide(s, slot, past-time, e.f)
	}
	return e.proceed(s)
}

func (e *Engine) slide(s *seat, slot int, way float64, slope []float64) {
	for i, f := range slope {
		s.put(e.Y(slot)+i, s.get(e.Y(slot)+i)+float64(way*f))
	}
}

// justPast returns the first time, from about then on, at which the pilot's line is past the switch.
func (e *Engine) justPast(s *seat, then float64, slope []float64) (past float64, ok bool) {
	t, grace := s.get(e.T()), e.grace(s)
	for more := 0x1p-52 * max(math.Abs(then), s.get(e.Length)); math.Abs(then-t)+more < 16*grace; more *= 4 {
		past = then + e.direction*more
		for i, f := range slope {
			e.other[i] = s.get(e.Y(lane.Pilot)+i) + float64((past-t)*f)
		}
		if e.branches.At(past, e.other, e.out); e.out[e.Model.TimeSwitches+s.quarry] != s.get(e.Sides+s.quarry) {
			return past, true
		}
	}
	return 0, false
}

// besideRow reports whether a row, or the end of the span, lies so near time t that it may be on either side.
func (e *Engine) besideRow(s *seat, t, reach float64) bool {
	next := e.T1
	if s.row < len(e.times) {
		next = e.times[s.row]
	}
	return (next-t)*e.direction <= reach || s.row > 0 && e.times[s.row-1] != e.T0 && (t-e.times[s.row-1])*e.direction <= reach
}
