package events

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// maxCascade bounds the firings at one time, beyond maxRounds for each rule.
const maxCascade = 10_000

// queue fires events by SBML's rules. An event that is triggered waits out its delay. Of those that
// are due, the one with the highest priority fires, and then all triggers are read again.
//
// A crossing has two moments: the instant itself, at which t >= 3 and t == 3 hold, and the one just
// after it, at which t > 3 does.
type queue struct {
	*Machine
	Backlog
	crossing
	direction, end float64
	read           float64 // when the triggers last were

	onsets     []*kernelset.Evaluator
	priorities *kernelset.Evaluator
	ranks      []float64
	tied       []int
	before     []float64 // the states before the first event of this crossing
}

// moment is when the triggers are read.
type moment struct {
	t     float64 // for the triggers
	shown float64 // for all else
	late  bool    // whether it is just after the instant
}

func newQueue(m *Machine, kernels *abi.Queue, t0, t1 float64, y []float64) *queue {
	q := &queue{
		Machine: m, direction: math.Copysign(1, t1-t0), end: t1, read: t0, ranks: make([]float64, len(m.rules)),
		onsets: make([]*kernelset.Evaluator, len(m.rules)), priorities: kernelset.NewEvaluator(kernels.Priorities, m.params),
	}
	q.dice.Seed(0x706e6f646567656e, 1) // a solve, and the twin that checks it, must repeat
	q.prepare(kernels, m.params, t0, y)
	return q
}

// fire is Machine.Fire, with the rules whose listed times have come.
func (q *queue) fire(t, shown float64, listed []Occurrence, y []float64) (fired bool, err error) {
	if len(q.waiting) > 0 && listed == nil && q.hasCome(q.waiting[0].T, t) {
		shown = q.waiting[0].T
	}
	// The triggers are never read at an earlier time than before: they would turn twice.
	later := func(a, b float64) float64 { return q.direction * max(q.direction*a, q.direction*b) }
	shown = later(shown, q.read)
	t = later(t, shown)
	q.read = t
	for _, o := range listed {
		o.T = shown
		q.insert(waiter{Occurrence: o})
	}
	if err := q.settle(t, y); err != nil {
		return true, err
	}
	q.before = nil
	q.arrive(t, shown, y)
	if err = q.drain(moment{t: shown, shown: shown}, y); err == nil && shown != q.end {
		err = q.drain(moment{t: t, shown: math.Nextafter(shown, t), late: true}, y)
	}
	q.leave(t, y)
	return q.before != nil, err
}

func (q *queue) settle(t float64, y []float64) error {
	if q.Settle == nil {
		return nil
	}
	return q.Settle(t, y)
}

// drain fires all that is due at a moment.
func (q *queue) drain(at moment, y []float64) error {
	first := len(q.Occurrences)
	for count := 0; !q.Stopped; count++ {
		if err := q.look(at, y, count == 0); err != nil {
			return err
		}
		k, err := q.choose(at, y)
		if err != nil {
			return err
		} else if k < 0 {
			break
		}
		o := q.waiting[k].Occurrence
		if count > maxCascade+maxRounds*len(q.rules) {
			return q.endless(at.shown, o.Rule)
		}
		if q.before == nil {
			q.before = slices.Clone(y)
		}
		o.T, o.Before, q.waiting = at.shown, q.before, slices.Delete(q.waiting, k, k+1)
		if err := q.carryOut(o, at.shown, y); err != nil {
			return err
		}
		if err := q.settle(at.t, y); err != nil {
			return err
		}
	}
	q.conclude(first, y)
	return nil
}

// look reads the triggers, and queues the rules of those that have turned. Fresh says that the
// passing of time has turned them, and no event.
func (q *queue) look(at moment, y []float64, fresh bool) error {
	if at.late || !q.poise(at.t, y, q.now) {
		q.triggers.At(at.t, y, q.now)
	}
	q.rearm(at.shown)
	for k := range q.now {
		if !q.turned(k) {
			continue
		}
		w, err := q.trigger(k, at, y)
		// Events with delays can keep each other going, as the passing of time does.
		if err == nil && (fresh || w.T != at.shown) && q.paces[k].note(at.shown, q.span) {
			err = q.pileUp(k)
		}
		if err != nil {
			return err
		}
		q.was[k] = 1
		q.insert(w)
	}
	return nil
}

// trigger returns the entry in the queue for a rule whose trigger has turned.
func (q *queue) trigger(k int, at moment, y []float64) (waiter, error) {
	rule := &q.rules[k]
	w := waiter{Occurrence: Occurrence{T: at.shown, Rule: k, Timed: rule.OnTime}}
	if rule.Onset.Run != nil {
		if q.onsets[k] == nil {
			q.onsets[k] = kernelset.NewEvaluator(rule.Onset, q.params)
		}
		values := make([]float64, 1+rule.Held)
		q.onsets[k].At(at.shown, y, values)
		if !(values[0] >= 0) {
			return w, fault.At(fault.ErrNotFinite, at.shown, -1, "an event's delay is %v, and must be 0 or more: %s", values[0], rule.Text)
		}
		if rule.Held > 0 {
			w.Held = values[1:]
		}
		if values[0] > 0 {
			w.T, w.late = rounded(at.shown+q.direction*values[0]), at.late
		}
	}
	return w, nil
}

// choose returns the place in the queue of the event to fire next, or -1 if none is due. Those
// without a priority come last, in the order in which they were triggered.
func (q *queue) choose(at moment, y []float64) (int, error) {
	unranked, best := -1, math.Inf(-1)
	q.tied = q.tied[:0]
	for k := 0; k < len(q.waiting) && q.hasCome(q.waiting[k].T, at.t); k++ {
		w := &q.waiting[k]
		switch {
		case w.late && !at.late:
			continue
		case !q.rules[w.Rule].Ranked:
			if unranked < 0 {
				unranked = k
			}
			continue
		case len(q.tied) == 0:
			q.priorities.At(at.shown, y, q.ranks)
		}
		switch rank := q.ranks[w.Rule]; {
		case math.IsNaN(rank):
			return 0, fault.At(fault.ErrNotFinite, at.shown, -1, "an event's priority is NaN: %s", q.rules[w.Rule].Text)
		case rank > best:
			best, q.tied = rank, append(q.tied[:0], k)
		case rank == best:
			q.tied = append(q.tied, k)
		}
	}
	switch len(q.tied) {
	case 0:
		return unranked, nil
	case 1:
		return q.tied[0], nil
	}
	return q.tied[rand.New(&q.dice).IntN(len(q.tied))], nil
}
