package tolerance

import (
	"context"
	"math"
	"sort"

	"github.com/pnodegen/pnodegen/internal/solver/events"
)

// straddles reports whether only the small difference in the time of an event has put the twin,
// at time t, on the other side of it than the pilot. Their distance then means nothing.
func (s *survey) straddles(t float64) bool {
	ours, fired := s.main.Occurrences(), len(s.twin.Occurrences())
	near := func(k int) bool { return math.Abs(ours[k].T-t) < 0.01*s.twin.Step() }
	switch due := sort.Search(len(ours), func(k int) bool { return s.Before(t, ours[k].T) }); {
	case due > 0 && s.main.Done() && t == s.main.Curve().End() && near(due-1):
		return true // the curve ends before the events at its end
	case due > 0 && fired == due && !ours[due-1].Timed:
		// The pilot may have booked the event at a round time, a little before it fired.
		return math.Abs(ours[due-1].T-t) < 2e-13*math.Abs(t)+1e-12*s.main.Step()
	case fired < due:
		return near(fired)
	case fired > due && due < len(ours):
		return near(due)
	case fired > due:
		return !s.main.Done() && math.Abs(s.main.Curve().End()-t) < 0.01*s.twin.Step() // the pilot may be about to fire
	}
	return false
}

// races reports whether the twin, at time t, is in a rush into an event or out of one, like a spike
// before its reset. The least shift in time outweighs the tolerance there, and leaves no trace later.
// So the twin is not heard, and the bars allow for the shift.
func (s *survey) races(t float64) bool {
	instant := s.instant()
	if s.twin.Done() || s.twin.Step() >= instant {
		return false
	}
	reach := math.Copysign(10*instant, s.T1-s.T0)
	here, _ := s.main.Here()
	return len(s.eventsIn(t-reach, t+reach)) > 0 || !s.main.Done() && s.Before(here, t+reach)
}

// instant is the length of step below which a model with events is in a rush.
func (s *survey) instant() float64 {
	if s.Events == nil {
		return 0
	}
	t, _ := s.main.Here()
	return 1e-2 * math.Abs(t-s.T0) / float64(s.main.Pieces()+1)
}

// allowForShift makes the leg's bars cover a shift in time as large as that of the events.
func (s *survey) allowForShift(l *leg) {
	shift, instant := s.lateness+s.rounding, s.instant()
	for n := 1; s.Events != nil && n < len(l.T); n++ {
		step := math.Abs(l.T[n] - l.T[n-1])
		share := shift / step
		if s.timed == 0 && step < instant {
			share = s.main.RTol * math.Abs(l.T[n]-s.T0) / step // the rush into the first
		}
		for k := n * l.D; k < (n+1)*l.D && share > 0; k++ {
			l.bars[k] = max(l.bars[k], math.Abs(l.exact[k]-l.exact[k-l.D])*min(share, 1))
		}
	}
}

// timeEvents gives each of the pilot's events the uncertainty of its time, once the twin has had it too.
func (s *survey) timeEvents() {
	ours := s.main.Occurrences()
	for ; s.timed < len(ours) && s.twin != nil && s.timed < len(s.twin.Occurrences()); s.timed++ {
		o, other := &ours[s.timed], &s.twin.Occurrences()[s.timed]
		distance := math.Abs(o.T - other.T)
		other.Before, other.After = nil, nil
		if !s.doubt.lost && s.doubt.stepsApart == 0 {
			distance *= 1.5 * s.doubt.share // the short stretches between events narrow the gap to the twin
		}
		// The two may agree on one time by chance, and for a whole burst where the twin's errors cancel.
		s.lateness = max(distance, 0.98*s.lateness)
		if !o.Timed {
			// Each is found up to a rounding of the time late, and may put off all that follow.
			s.rounding += 2e-16*math.Abs(o.T) + 1e-15*s.main.Step()
			o.Std = s.lateness + s.rounding
		}
	}
}

// allEvents returns the pilot's events at the end of the solve. One that the twin has not had, even
// a little later, may not happen at all.
func (s *survey) allEvents(ctx context.Context) []events.Occurrence {
	ours := s.main.Occurrences()
	for steps := 0; s.twin != nil && !s.twin.Done() && len(s.twin.Occurrences()) < len(ours) && steps < 200; steps++ {
		if s.twin.Advance(ctx, 1) != nil {
			break
		}
	}
	s.timeEvents()
	end, _ := s.main.Here()
	for k := s.timed; k < len(ours); k++ {
		if !ours[k].Timed {
			ours[k].Std = max(s.lateness, math.Abs(end-ours[k].T), 1e-10*s.main.Step())
		}
	}
	return ours
}

// eventsIn returns the events from time a to time b.
func (s *survey) eventsIn(a, b float64) []events.Occurrence {
	ours := s.main.Occurrences()
	ours = ours[sort.Search(len(ours), func(k int) bool { return !s.Before(ours[k].T, a) }):]
	return ours[:sort.Search(len(ours), func(k int) bool { return s.Before(b, ours[k].T) })]
}

// dropJumps lets go of the states around the events before time t, which in a network would be most
// of the memory.
func (s *survey) dropJumps(t float64) {
	for ours := s.main.Occurrences(); s.dropped < len(ours) && s.Before(ours[s.dropped].T, t); s.dropped++ {
		ours[s.dropped].Before, ours[s.dropped].After = nil, nil
	}
}
