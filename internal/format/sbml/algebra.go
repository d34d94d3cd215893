package sbml

import "slices"

// matchAlgebra finds the quantity that each algebraic rule determines, by a maximal matching as in
// SBML's specification. A rule that can be solved for it becomes an assignment rule.
func (t *translator) matchAlgebra() {
	candidates := mapped(t.equations, t.candidates)
	owner := map[*quantity]int{}
	var claim func(i int, tried map[*quantity]bool) bool
	claim = func(i int, tried map[*quantity]bool) bool {
		for _, evict := range []bool{false, true} {
			for _, q := range candidates[i] {
				if other, taken := owner[q]; t.spend(1) && !tried[q] && taken == evict {
					if tried[q] = true; !taken || claim(other, tried) {
						owner[q] = i
						return true
					}
				}
			}
		}
		return false
	}
	for i, e := range t.equations {
		if !claim(i, map[*quantity]bool{}) {
			t.fail(e.place, `one of its names needs constant="false", and no other rule or reaction that changes it`,
				"the model is overdetermined: this algebraic rule has nothing left to determine")
			return
		}
	}
	unknowns := make([]*quantity, len(t.equations))
	for q, i := range owner {
		unknowns[i] = q
	}
	var implicit []equation
	for i, e := range t.equations {
		q := unknowns[i]
		if q.rule = t.isolate(q, e.value, number(0)); q.rule != nil {
			q.output, q.place = true, e.place
		} else {
			q.solved, implicit = true, append(implicit, e)
		}
	}
	t.equations = implicit
}

// candidates lists what an equation could determine: first what has no value from elsewhere.
func (t *translator) candidates(e equation) (all []*quantity) {
	withoutRates := t.rewrite(e.value, func(n *node) *node {
		if n.op == opRate {
			return number(0)
		}
		return nil
	})
	t.reaches(&quantity{rule: withoutRates, constant: true}, map[*quantity]bool{}, func(n *node) bool {
		if q := n.of; n.op == opName && !q.constant && q.rule == nil && q.rate == nil && (q.species == nil || len(q.species.flows) == 0) {
			all = append(all, q)
		}
		return false
	})
	rank := func(q *quantity) int {
		switch {
		case q.changed:
			return 2
		case q.start != nil, q.species != nil && q.species.given().start != nil:
			return 1
		}
		return 0
	}
	slices.SortStableFunc(all, func(a, b *quantity) int { return rank(a) - rank(b) })
	return all
}

// isolate solves n = value for q, if q stands in n once, under sums, products and quotients. Otherwise
// it returns nil.
func (t *translator) isolate(q *quantity, n, value *node) *node {
	holds := func(n *node) bool {
		return t.reaches(&quantity{rule: n}, map[*quantity]bool{}, func(n *node) bool {
			// A concentration depends on its compartment, though no rule says so yet.
			return n.op == opName && (n.of == q || n.of.species != nil && n.of.species.compartment == q && n.of == n.of.species.concentration)
		})
	}
	for n.of != q {
		if n.op == opCall {
			n = t.inline(n.of, n.args)
			continue
		}
		i := slices.IndexFunc(n.args, holds)
		if i < 0 || slices.ContainsFunc(n.args[i+1:], holds) {
			return nil
		}
		switch rest := slices.Delete(slices.Clone(n.args), i, i+1); {
		case n.op == "+":
			value = minus(value, sum(rest))
		case n.op == opNegate:
			value = negate(value)
		case n.op == "*":
			value = over(value, join("*", 1, rest))
		case n.op == "/" && i == 0:
			value = times(value, rest[0])
		case n.op == "/" && !value.is(0):
			value = over(rest[0], value)
		default:
			return nil
		}
		n = n.args[i]
	}
	if q.changed {
		return nil
	}
	return value
}
