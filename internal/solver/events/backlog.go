package events

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/pnodegen/pnodegen/internal/solver/switches"
)

// Relative to a time: how far its gap reaches to either side, and within what two times are one.
const padding, together = 0x1p-50, 0x1p-46

// Backlog is the events that are triggered and have yet to fire.
type Backlog struct {
	waiting []waiter // in order of time, and then of triggering
	dice    rand.PCG // for ties between priorities
}

type waiter struct {
	Occurrence      // T is when it is due
	late       bool // whether that is just after T
}

// Backlog returns what is left to do.
func (m *Machine) Backlog() Backlog {
	if m.queue == nil {
		return Backlog{}
	}
	return m.queue.Backlog
}

// Waits reports whether an event is triggered and has yet to fire.
func (m *Machine) Waits() bool { return m.queue != nil && len(m.queue.waiting) > 0 }

// Resume takes over the backlog of the machine that fired the events at the start.
func (m *Machine) Resume(b Backlog) {
	if m.queue != nil {
		m.queue.Backlog = Backlog{slices.Clone(b.waiting), b.dice}
	}
}

// Sooner takes the next gap of a march at time t, which stands for that many of its list, or for the
// end of the span if for none. It returns the same for the next gap with the delayed events.
func (m *Machine) Sooner(t float64, gap switches.Gap, listed int) (switches.Gap, int) {
	q := m.queue
	if q == nil || len(q.waiting) == 0 || !q.hasCome(q.waiting[0].T, gap.After) {
		return gap, listed
	}
	// With the times' signs turned, a march always goes forward.
	sign, due := q.direction, q.waiting[0].T
	from, to := sign*due-padding*math.Abs(due), sign*due+padding*math.Abs(due)
	if q.hasCome(gap.Before, due) {
		from, to = min(from, sign*gap.Before), max(to, sign*gap.After)
	} else {
		listed = 0
	}
	return switches.Gap{Before: sign * max(from, sign*t), After: sign * min(to, sign*q.end)}, listed
}

// hasCome reports whether only rounding, if anything, puts the time due after t.
func (q *queue) hasCome(due, t float64) bool { return (due-t)*q.direction <= together*math.Abs(t) }

func (q *queue) insert(w waiter) {
	k := sort.Search(len(q.waiting), func(k int) bool { return !q.hasCome(q.waiting[k].T, w.T) })
	q.waiting = slices.Insert(q.waiting, k, w)
}

func (q *queue) cancel(rule int) {
	q.waiting = slices.DeleteFunc(q.waiting, func(w waiter) bool { return w.Rule == rule })
}

// rounded takes the rounding out of a sum of times, so that 0.1 + 0.2 is 0.3.
func rounded(t float64) float64 {
	pad := padding / 2 * math.Abs(t)
	if !(pad < math.Inf(1)) {
		return t
	}
	return switches.Roundest(t-pad, t+pad, math.Abs(t))
}
