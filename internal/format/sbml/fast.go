package sbml

import (
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/base/fault"
)

// pool is a weighted sum of amounts that the fast reactions conserve.
type pool struct {
	*quantity
	members []*species
	weights []float64
}

// balanceFast puts the fast reactions in equilibrium. Their species become algebraic unknowns, bound
// by the equilibria and by the pools, which only the slow reactions change.
func (t *translator) balanceFast() {
	var members []*species
	var reactions []*reaction
	for _, s := range t.species {
		for _, f := range s.flows {
			if f.fast && t.isOff(f.rule) {
				f.fast = false
			}
			if f.fast && !slices.Contains(members, s) {
				members = append(members, s)
			}
			if f.fast && !slices.Contains(reactions, f.reaction) {
				reactions = append(reactions, f.reaction)
			}
			if len(members)+len(reactions) > maxFast {
				t.halt(f.place, "the fast reactions and their species pass the limit of %d", maxFast)
				return
			}
		}
	}
	// Row i is what each reaction does to species i, and then which sum of species the row has become.
	rows, width := make([][]float64, len(members)), len(reactions)
	for i, s := range members {
		rows[i] = make([]float64, width+len(members))
		rows[i][width+i] = 1
		for j, r := range reactions {
			if rows[i][j] = t.estimate(s.count(r)); !fault.Finite(rows[i][j]) {
				t.fail(r.place, "", "the fast reaction %s has a stoichiometry with no finite value at the start", r.name)
				return
			}
		}
	}
	t.relax(members, reactions, rows)
	t.loosen(members, reactions, rows)
	rank := eliminate(rows, width)
	for _, row := range rows[:rank] {
		j := slices.IndexFunc(row, func(v float64) bool { return v != 0 })
		balance := combine(row[:width], mapped(reactions, (*reaction).ref))
		if !slices.ContainsFunc(row[j+1:width], func(v float64) bool { return v != 0 }) {
			balance = t.equilibrium(reactions[j], members)
		}
		t.equations = append(t.equations, equation{place: reactions[j].place, value: balance, fast: true})
	}
	amounts := mapped(members, func(s *species) *node { return s.amount.ref() })
	for _, row := range rows[rank:] {
		weights := row[width:]
		first := members[slices.IndexFunc(weights, func(v float64) bool { return v != 0 })]
		p := pool{&quantity{place: first.amount.place, kind: "pool", label: "what the fast reactions conserve"}, members, weights}
		p.name = t.fresh(first.amount.name + "_pool")
		p.start = combine(weights, mapped(members, func(s *species) *node { return s.convert(s.held.start, s.held, s.amount) }))
		p.rate = minus(combine(weights, mapped(members, (*species).production)), t.gain(p, func(n *node) *node { return t.derivative(n, p.place) }))
		balance := minus(combine(weights, amounts), plus(t.add(p.quantity).ref(), t.gain(p, same)))
		t.pools, t.equations = append(t.pools, p), append(t.equations, equation{place: p.place, value: balance, fast: true})
	}
	for _, s := range members {
		s.held.rate, s.held.solved, t.balanced[s.held] = nil, true, true
	}
}

// isOff reports a rate with a constant factor of 0, which no equilibrium follows from.
func (t *translator) isOff(rate *node) bool {
	if !t.varies(&quantity{rule: rate}) && t.estimate(rate) == 0 {
		t.pin(rate)
		return true
	}
	return rate.op == "*" && t.spend(1) && slices.ContainsFunc(rate.args, t.isOff)
}

// pin makes constants of the names in a formula.
func (t *translator) pin(n *node) {
	var fix func(n *node) bool
	fix = func(n *node) bool {
		if n.op == opName && !n.of.pinned {
			n.of.pinned = true
			t.contains(n.of.definition(), fix)
		}
		return false
	}
	t.contains(n, fix)
}

// eliminate brings the first columns of rows to reduced echelon form, and returns their rank.
func eliminate(rows [][]float64, columns int) (rank int) {
	for j := 0; j < columns && rank < len(rows); j++ {
		found := slices.IndexFunc(rows[rank:], func(row []float64) bool { return row[j] != 0 })
		if found < 0 {
			continue
		}
		rows[rank], rows[rank+found] = rows[rank+found], rows[rank]
		pivot := rows[rank]
		for i, row := range rows {
			factor := row[j] / pivot[j]
			for k := 0; i != rank && factor != 0 && k < len(row); k++ {
				term := factor * pivot[k]
				if row[k] -= term; math.Abs(row[k]) < 1e-12*math.Abs(term) {
					row[k] = 0
				}
			}
		}
		rank++
	}
	return rank
}

func combine(weights []float64, values []*node) *node {
	var terms []*node
	for i, w := range weights {
		if term := times(number(math.Abs(w)), values[i]); w > 0 {
			terms = append(terms, term)
		} else if w < 0 {
			terms = append(terms, negate(term))
		}
	}
	return sum(terms)
}
