package sbml

import "slices"

// formulas lists the places of all the model's formulas.
func (t *translator) formulas() (all []**node) {
	for _, q := range t.quantities {
		all = append(all, &q.start, &q.rule, &q.rate)
	}
	for i := range t.equations {
		all = append(all, &t.equations[i].value)
	}
	for _, e := range t.events {
		all = append(all, e.formulas()...)
	}
	for i := range t.outputs {
		all = append(all, &t.outputs[i].rule)
	}
	return slices.DeleteFunc(all, func(n **node) bool { return *n == nil })
}

// resolveRates writes out each rateOf.
func (t *translator) resolveRates() {
	for _, formula := range t.formulas() {
		*formula = t.withoutRates(*formula)
	}
}

func (t *translator) withoutRates(n *node) *node {
	return t.rewrite(n, func(n *node) *node {
		if n.op != opRate {
			return nil
		}
		rate := t.derivative(n.args[0], t.main.root.place)
		if t.delaysRates { // nothing changes before the start
			return apply(opChoose, apply("<", apply(opTime), number(0)), number(0), rate)
		}
		return rate
	})
}

// derivative differentiates by time. SBML asks for the rates of states only, but a concentration or
// a converted value is a quotient of such. The place is that of the rule that n is from.
func (t *translator) derivative(n *node, at place) *node {
	if !t.enter() {
		return undefined()
	}
	defer t.leave()
	switch n.op {
	case opName:
		return t.rateOf(n.of)
	case opCall:
		return t.derivative(t.inline(n.of, n.args), at)
	}
	rates := mapped(n.args, func(a *node) *node { return t.derivative(a, at) })
	switch {
	case n.op == opTime:
		return number(1)
	case !slices.ContainsFunc(rates, func(rate *node) bool { return !rate.is(0) }):
		return number(0)
	case n.op == "+":
		return sum(rates)
	case n.op == opNegate:
		return negate(rates[0])
	case n.op == "/":
		return over(minus(rates[0], times(n, rates[1])), n.args[1])
	case n.op == "*" && t.spend(len(rates)*len(rates)):
		for i := range rates {
			rates[i] = times(rates[i], join("*", 1, slices.Delete(slices.Clone(n.args), i, i+1)))
		}
		return sum(rates)
	}
	t.fail(at, "SBML allows rateOf only for what a rate rule or reactions change", "the rate of change of this formula is not supported")
	return undefined()
}

func (t *translator) rateOf(q *quantity) *node {
	if q.busy {
		t.fail(q.place, "", "the rate of %s is defined in terms of itself", q.name)
		return undefined()
	}
	q.busy = true
	defer func() { q.busy = false }()
	switch {
	case q.solved:
		t.fail(q.place, "", "the rate of %s is not supported, since an algebraic rule or a fast reaction determines it", q.name)
	case q.rule != nil:
		return t.derivative(t.withoutRates(q.rule), q.place)
	case q.rate != nil:
		return t.withoutRates(q.rate)
	}
	return number(0)
}
