package sbml

// An initial value in an .ode file is a formula of parameters. In SBML it may name anything, and
// means that thing's value at the start. So such a value gets a name of its own, as in S_0.

// findDelayed looks at what is delayed. An initial assignment holds at all times before the start, so
// a constant whose assignment names the time has a past, which only a state can have.
func (t *translator) findDelayed() {
	seen, timed := map[*quantity]bool{}, map[*quantity]bool{}
	var isTimed, visit func(n *node) bool
	isTimed = func(n *node) bool {
		if _, known := timed[n.of]; n.op == opName && !known {
			timed[n.of] = false
			timed[n.of] = t.contains(n.of.definition(), isTimed)
		}
		return n.op == opTime || timed[n.of]
	}
	visit = func(n *node) bool {
		t.delaysRates = t.delaysRates || n.op == opRate
		if q := n.of; n.op == opName && !seen[q] {
			seen[q] = true
			q.changed = q.changed || q.rule == nil && isTimed(n)
			t.contains(q.rule, visit)
		}
		return false
	}
	for _, formula := range t.formulas() {
		t.contains(*formula, func(n *node) bool {
			if n.op == opDelay {
				t.hasDelays = true
				t.contains(n.args[0], visit)
			}
			return false
		})
	}
}

// resolveStarts rewrites each value at the start in terms of what does not vary.
func (t *translator) resolveStarts() {
	starts := map[*quantity]*node{}
	for _, q := range t.quantities {
		if q.rule != nil {
			continue
		}
		starts[q] = t.atStart(q.start)
		if t.hasDelays && q.isState() && (!q.solved || t.balanced[q]) {
			if past := t.before(q.start, apply(opTime)); q.solved || t.contains(past, func(n *node) bool { return n.op == opTime }) {
				t.histories[q] = past
			}
		}
	}
	for q, start := range starts {
		if q.start = start; q.initial != nil {
			q.start = q.initial.ref()
		}
	}
}

func (t *translator) atStart(n *node) *node {
	return t.rewrite(n, func(n *node) *node {
		switch q := n.of; {
		case n.op == opTime:
			return number(0)
		case n.op == opDelay:
			return t.before(n.args[0], negate(t.atStart(n.args[1])))
		case n.op != opName || !t.varies(q):
			return nil
		case q.solved && !t.balanced[q]:
			return t.solvedStart(q)
		case q.follows():
			return t.atStart(q.definition())
		}
		return t.initialOf(n.of).ref()
	})
}

func (t *translator) initialOf(q *quantity) *quantity {
	if q.initial != nil {
		return q.initial
	}
	name := q.name
	if q.species != nil {
		name = q.species.amount.name
	}
	q.initial = &quantity{place: q.place, kind: "initial value", name: t.fresh(name + "_0"), label: q.name + " at the start", start: undefined()}
	t.initials = append(t.initials, q.initial)
	q.initial.start = t.atStart(q.definition())
	return q.initial
}

// before returns a formula's value at a time before the start. Until then the initial assignments
// hold, as the rules do.
func (t *translator) before(n, time *node) *node {
	return t.rewrite(n, func(n *node) *node {
		switch q := n.of; {
		case n.op == opTime:
			return time
		case n.op == opDelay:
			return t.before(n.args[0], minus(time, t.before(n.args[1], time)))
		case n.op != opName || !t.varies(q):
			return nil
		case q.busy:
			t.fail(q.place, "", "the initial value of %s is defined in terms of itself", q.name)
			return undefined()
		}
		n.of.busy = true
		defer func() { n.of.busy = false }()
		return t.before(n.of.definition(), time)
	})
}
