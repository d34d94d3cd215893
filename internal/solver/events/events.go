// Package events fires a model's events, at the places to which a solve has been brought.
//
// Events that are due together fire in the order of the model, and each sees what the one before
// has left. Those that this turns true fire next, and so on. A model with an abi.Queue follows
// SBML's rules instead; see queue.go.
package events

import (
	"cmp"
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// maxRounds bounds events that trigger each other at one time.
const maxRounds = 100

// Occurrence is one firing of a rule.
type Occurrence struct {
	T, Std float64
	Rule   int
	// Timed is set if its time was known beforehand.
	Timed bool
	// Piled is set if the rule's firings pile up here, and the solve goes on.
	Piled bool
	// Held are the values that the rule kept when it was triggered.
	Held []float64
	// Before and After hold the states around all the events at T.
	Before, After []float64
}

// Machine follows one solution.
type Machine struct {
	rules    []abi.Rule
	triggers *kernelset.Evaluator
	resets   []*kernelset.Evaluator
	params   []float64
	was, now []float64
	values   []float64
	schedule []appointment // those still to come
	paces    []pace
	span     float64
	queue    *queue // nil under the plain rules

	// Settle, if set, solves the algebraic equations before the triggers are looked at.
	Settle      func(t float64, y []float64) error
	Occurrences []Occurrence
	Stopped     bool
}

type appointment struct {
	t    float64
	rule int
}

// schedule lists the rules' times from t0 to t1, in that order.
func schedule(events *abi.Events, t0, t1 float64) (all []appointment) {
	for k, rule := range events.Rules {
		for _, t := range rule.Times {
			if min(t0, t1) <= t && t <= max(t0, t1) {
				all = append(all, appointment{t, k})
			}
		}
	}
	slices.SortStableFunc(all, func(a, b appointment) int { return cmp.Compare(math.Abs(a.t-t0), math.Abs(b.t-t0)) })
	return all
}

// New returns a machine for a solution that leaves y at t0, after the events that were due there.
func New(events *abi.Events, params []float64, t0, t1 float64, y []float64) *Machine {
	n := len(events.Rules)
	m := &Machine{
		rules: events.Rules, triggers: kernelset.NewEvaluator(events.Triggers, params), resets: make([]*kernelset.Evaluator, n), params: params,
		was: make([]float64, n), now: make([]float64, n), values: make([]float64, len(y)), paces: make([]pace, n), span: math.Abs(t1 - t0),
		schedule: slices.DeleteFunc(schedule(events, t0, t1), func(a appointment) bool { return a.t == t0 }),
	}
	m.triggers.At(t0, y, m.was)
	if events.Queue != nil {
		m.queue = newQueue(m, events.Queue, t0, t1, y)
	}
	return m
}

// AtStart fires the events that are due at t0 on y, and returns the machine that did.
func AtStart(events *abi.Events, params []float64, t0, t1 float64, y []float64, settle func(float64, []float64) error) (*Machine, error) {
	m := New(events, params, t0, t1, y)
	m.schedule, m.Settle = schedule(events, t0, t0), settle
	for k, rule := range m.rules {
		if rule.AtStart {
			m.was[k] = 0
		}
	}
	_, err := m.Fire(t0, t0, 1, y)
	return m, err
}

// Fire changes y by the events that are due when the solution has reached time t, and reports
// whether there were any. It books those that have no time of their own at the time shown.
func (m *Machine) Fire(t, shown, direction float64, y []float64) (bool, error) {
	var due []Occurrence
	for ; len(m.schedule) > 0 && m.schedule[0].t*direction <= t*direction; m.schedule = m.schedule[1:] {
		shown = m.schedule[0].t
		due = append(due, Occurrence{Rule: m.schedule[0].rule, Timed: true})
	}
	if m.queue != nil {
		return m.queue.fire(t, shown, due, y)
	}
	first, before := len(m.Occurrences), []float64(nil)
	for round := 0; ; round, due = round+1, due[:0] {
		if m.Settle != nil {
			if err := m.Settle(t, y); err != nil {
				return true, err
			}
		}
		if due = m.addTriggered(t, y, due); len(due) == 0 || m.Stopped {
			break
		}
		if round == maxRounds {
			return true, m.endless(shown, due[0].Rule)
		}
		if before == nil {
			before = slices.Clone(y)
		}
		for _, o := range due {
			o.T, o.Before = shown, before
			if err := m.carryOut(o, t, y); err != nil {
				return true, err
			}
			if !o.Timed && round == 0 && m.paces[o.Rule].note(shown, m.span) {
				return true, m.pileUp(o.Rule)
			}
		}
	}
	m.conclude(first, y)
	return before != nil, nil
}

// carryOut books an occurrence, and makes its assignments at time t.
func (m *Machine) carryOut(o Occurrence, t float64, y []float64) error {
	m.Occurrences, m.Stopped = append(m.Occurrences, o), m.Stopped || m.rules[o.Rule].Stop
	m.Reset(o, t, y)
	if i := fault.FirstNotFinite(y); i >= 0 {
		return fault.At(fault.ErrNotFinite, o.T, i, "an event makes it %v: %s", y[i], m.rules[o.Rule].Text)
	}
	return nil
}

// conclude gives the occurrences from the first on the states that they have left.
func (m *Machine) conclude(first int, y []float64) {
	if first == len(m.Occurrences) {
		return
	}
	after := slices.Clone(y)
	for k := first; k < len(m.Occurrences); k++ {
		m.Occurrences[k].After = after
	}
}

func (m *Machine) endless(t float64, rule int) error {
	return fault.At(fault.ErrVanishingStep, t, -1, "events trigger each other without end: %s", m.rules[rule].Text)
}

// Rearm takes note of the triggers that have turned false, and leaves those that are due for later.
func (m *Machine) Rearm(t float64, y []float64) {
	m.triggers.At(t, y, m.now)
	m.rearm(t)
}

func (m *Machine) rearm(t float64) {
	for k, now := range m.now {
		if m.was[k] != 0 && !(math.Abs(now) > 0) {
			m.was[k] = 0
			if m.paces[k].rearm(t); m.rules[k].Fleeting {
				m.queue.cancel(k)
			}
		}
	}
}

// Due reports whether some trigger has turned at (t, y).
func (m *Machine) Due(t float64, y []float64) bool {
	m.triggers.At(t, y, m.now)
	for k := range m.now {
		if m.turned(k) {
			return true
		}
	}
	return false
}

func (m *Machine) turned(k int) bool { return math.Abs(m.now[k]) > 0 && !(math.Abs(m.was[k]) > 0) }

// addTriggered adds the rules whose triggers have turned, and puts all in the model's order.
func (m *Machine) addTriggered(t float64, y []float64, due []Occurrence) []Occurrence {
	m.Rearm(t, y)
	for k := range m.now {
		if m.turned(k) {
			due = append(due, Occurrence{Rule: k})
		}
	}
	m.was, m.now = m.now, m.was
	slices.SortStableFunc(due, func(a, b Occurrence) int { return a.Rule - b.Rule })
	return due
}

// Reset makes the assignments of one occurrence.
func (m *Machine) Reset(o Occurrence, t float64, y []float64) {
	rule, read := o.Rule, y
	if o.Held != nil {
		read = slices.Concat(y, o.Held)
	}
	if m.resets[rule] == nil {
		m.resets[rule] = kernelset.NewEvaluator(m.rules[rule].Reset, m.params)
	}
	sets := m.rules[rule].Sets
	m.values = slices.Grow(m.values[:0], len(sets)+1)[:len(sets)+1]
	m.resets[rule].At(t, read, m.values)
	for k, i := range sets {
		y[i] = m.values[k]
	}
}
