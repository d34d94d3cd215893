package sbml

import (
	"math"
	"slices"
)

// A fast reaction whose stoichiometry changes, or that is switched on and off, conserves no fixed
// sum of amounts. It gets an unknown of its own: how far it has run since the last event.

// loosen gives an extent to each reaction that needs one, and takes its column out of the rows.
func (t *translator) loosen(members []*species, reactions []*reaction, rows [][]float64) {
	independent := eliminate(mapped(rows, slices.Clone), len(reactions)) == len(reactions)
	for j, r := range reactions {
		shifts := slices.ContainsFunc(members, func(s *species) bool { return t.varies(&quantity{rule: s.count(r)}) })
		idle := t.idle(r.rule, members)
		switches := idle != nil && t.varies(&quantity{rule: idle})
		if shifts && !independent {
			t.fail(r.place, "", "the stoichiometry of the fast reaction %s changes, and some fast reaction repeats others; that is not supported", r.name)
		}
		if !independent || !shifts && !switches {
			for _, s := range members {
				t.pin(s.count(r))
			}
			continue
		}
		r.extent = t.add(&quantity{
			place: r.place, kind: "extent", name: t.fresh(r.name + "_extent"), label: "since the last event", start: number(0), solved: true,
		})
		t.balanced[r.extent], t.loose = true, append(t.loose, r)
		balance := t.equilibrium(r, members)
		if switches {
			balance = apply(opChoose, t.stopped(r, idle), r.extent.ref(), balance)
		}
		t.equations = append(t.equations, equation{place: r.place, value: balance, fast: true})
		for _, row := range rows {
			row[j] = 0
		}
	}
}

// stopped returns the condition on which a reaction's extent is 0. Only an event books what it has
// done. So one that stops without an event keeps its own equation, and the solve fails there.
func (t *translator) stopped(r *reaction, idle *node) *node {
	if !t.reaches(&quantity{rule: idle}, map[*quantity]bool{}, func(n *node) bool {
		return n.op == opTime || n.op == opRate || n.op == opDelay || n.op == opName && (n.of.rate != nil || n.of.solved)
	}) {
		return idle
	}
	begun := t.add(&quantity{place: r.place, kind: "switch", name: t.fresh(r.name + "_begun"), start: number(0), changed: true})
	t.events = append(t.events, &event{place: r.place, trigger: apply("!", idle), persistent: true, sets: []assignment{{begun, number(1)}}})
	return apply("&&", idle, apply("!", begun.ref()))
}

// count returns what a reaction adds to the amount for each unit of its extent.
func (s *species) count(r *reaction) *node {
	var terms []*node
	for _, f := range s.flows {
		if f.reaction == r {
			terms = append(terms, f.signed(times(s.factor, f.count)))
		}
	}
	return sum(terms)
}

// gain returns what the extents have added to a pool, with op applied to each one's coefficient.
func (t *translator) gain(p pool, op func(*node) *node) *node {
	return sum(mapped(t.loose, func(r *reaction) *node {
		count := combine(p.weights, mapped(p.members, func(s *species) *node { return s.count(r) }))
		return times(op(count), r.extent.ref())
	}))
}

func same(n *node) *node { return n }

// involves reports a formula that depends on the species of the fast reactions.
func (t *translator) involves(n *node, members []*species) bool {
	return t.reaches(&quantity{rule: n}, map[*quantity]bool{}, func(n *node) bool {
		return n.op == opName && slices.Contains(members, n.of.species)
	})
}

// idle returns the condition on which a rate is 0 whatever the members are, or nil if it finds none.
func (t *translator) idle(n *node, members []*species) *node {
	if !t.enter() {
		return nil
	}
	defer t.leave()
	parts := func(args []*node) []*node {
		return slices.DeleteFunc(mapped(args, func(a *node) *node { return t.idle(a, members) }), func(c *node) bool { return c == nil })
	}
	switch {
	case n.op == opCall:
		return t.idle(t.inline(n.of, n.args), members)
	case n.op == opNegate, n.op == "/":
		return t.idle(n.args[0], members)
	case n.op == "*":
		if some := parts(n.args); len(some) > 0 {
			return join("||", 0, some)
		}
	case n.op == opName && n.of.rule != nil:
		return t.idle(n.of.rule, members)
	case n.op == opChoose && !t.involves(n.args[0], members):
		if a, b := t.idle(n.args[1], members), t.idle(n.args[2], members); a != nil || b != nil {
			return apply(opChoose, n.args[0], orFalse(a), orFalse(b))
		}
	case !t.involves(n, members):
		if t.varies(&quantity{rule: n}) || t.estimate(n) == 0 {
			return apply("==", n, number(0))
		}
	case n.op == "+":
		if all := parts(n.args); len(all) == len(n.args) {
			return join("&&", 1, all)
		}
	}
	return nil
}

func orFalse(n *node) *node {
	if n == nil {
		return number(0)
	}
	return n
}

// equilibrium returns what is 0 where a reaction rests. One that runs one way by mass action does
// once its scarcest reactant is used up. The rate itself has other roots, or a multiple one.
func (t *translator) equilibrium(r *reaction, members []*species) *node {
	var amounts, rest []*node
	degree, side := 0.0, 0.0
	var split func(n *node, power float64) bool
	split = func(n *node, power float64) bool {
		switch {
		case !t.spend(1):
		case !t.involves(n, members):
			rest = append(rest, n)
			return true
		case n.op == opCall:
			return split(t.inline(n.of, n.args), power)
		case n.op == opNegate, n.op == "/" && !t.involves(n.args[1], members):
			return split(n.args[0], power)
		case n.op == "*":
			return !slices.ContainsFunc(n.args, func(a *node) bool { return !split(a, power) })
		case n.op == "^":
			exponent := t.estimate(n.args[1])
			return exponent > 0 && !t.varies(&quantity{rule: n.args[1]}) && split(n.args[0], power*exponent)
		case n.op == opName && slices.Contains(members, n.of.species):
			s := n.of.species
			if !slices.ContainsFunc(amounts, func(a *node) bool { return a.of == s.amount }) {
				amounts = append(amounts, s.amount.ref())
			}
			count := t.estimate(s.count(r))
			fits := count != 0 && count*side >= 0
			degree, side = degree+power, math.Copysign(1, count)
			return fits
		}
		return false
	}
	if !split(r.rule, 1) || len(amounts) == 0 || degree == 1 && len(amounts) == 1 {
		return r.ref()
	}
	return join("*", 1, append(rest, join("min", 0, amounts)))
}
