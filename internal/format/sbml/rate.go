package sbml

import (
	"slices"
	"strings"
)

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
	if !slices.ContainsFunc(t.quantities, func(q *quantity) bool { return q.slope != nil }) {
		return
	}
	// The rates of algebraic unknowns are unknowns too, which the equations' derivatives determine.
	for _, e := range t.equations {
		t.equations = append(t.equations, equation{place: e.place, value: t.derivative(e.value, e.place)})
	}
}

// slopeOf returns the rate of an algebraic unknown.
func (t *translator) slopeOf(q *quantity) *node {
	if q.kind == "rate" {
		t.fail(q.place, "", "an algebraic rule or a fast reaction cannot use the rate of what one determines")
		return undefined()
	}
	if q.slope == nil {
		name := t.fresh(strings.Trim(q.name, "[]") + "_rate")
		q.slope = t.add(&quantity{place: q.place, kind: "rate", name: name, label: "the rate of " + q.name, start: number(0), solved: true})
	}
	return q.slope.ref()
}

// slopeBy returns the derivative of a smooth function by its first argument, or nil.
func slopeBy(n *node) *node {
	switch x := n.args[0]; n.op {
	case "exp":
		return n
	case "ln":
		return over(number(1), x)
	case "sqrt":
		return over(number(0.5), n)
	case "sin":
		return apply("cos", x)
	case "cos":
		return negate(apply("sin", x))
	case "^":
		return times(n.args[1], apply("^", x, minus(n.args[1], number(1))))
	}
	return nil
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
	case n.op == "^":
		return plus(times(slopeBy(n), rates[0]), times(times(n, apply("ln", n.args[0])), rates[1]))
	case slopeBy(n) != nil:
		return times(slopeBy(n), rates[0])
	}
	t.fail(at, "rateOf, or the stoichiometry of a fast reaction, needs it", "the rate of change of this formula is not supported")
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
		return t.slopeOf(q)
	case q.rule != nil:
		return t.derivative(t.withoutRates(q.rule), q.place)
	case q.rate != nil:
		return t.withoutRates(q.rate)
	}
	return number(0)
}
