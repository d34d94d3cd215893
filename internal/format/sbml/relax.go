package sbml

import "math"

// relax gives the species of fast reactions their guesses. A rate can vanish in several states, of
// which only the one that the reaction runs to is right. So each reaction in turn is run until it
// stops. Changes[i][j] is what reaction j does to the amount of member i.
func (t *translator) relax(members []*species, reactions []*reaction, changes [][]float64) {
	const sweeps = 10
	held := map[*quantity]float64{}
	scales := make([]float64, len(members)) // from an amount to what is held
	for i, s := range members {
		held[s.held], scales[i] = t.estimate(s.held.start), t.estimate(s.convert(number(1), s.amount, s.held))
	}
	budget := t.work + maxWork/10
	rates := mapped(reactions, func(r *reaction) *node { return t.inTermsOf(held, r.rule) })
	for sweep, moved := 0, true; sweep < sweeps && moved && t.work < budget; sweep++ {
		moved = false
		for j, rate := range rates {
			steps := map[*quantity]float64{}
			for i, s := range members {
				if changes[i][j] != 0 {
					steps[s.held] = changes[i][j] * scales[i]
				}
			}
			moved = t.run(rate, held, steps) || moved
		}
	}
	for _, s := range members {
		if v := held[s.held]; !math.IsNaN(v) {
			s.held.guess = number(v)
		}
	}
}

// inTermsOf writes a formula out, with numbers for all quantities but those that are held.
func (t *translator) inTermsOf(held map[*quantity]float64, n *node) *node {
	return t.rewrite(n, func(n *node) *node {
		switch _, isHeld := held[n.of]; {
		case n.op == opCall:
			return t.inTermsOf(held, t.inline(n.of, n.args))
		case n.op != opName || isHeld:
			return nil
		case n.of.rule != nil:
			return t.inTermsOf(held, n.of.rule)
		}
		return number(t.estimate(n))
	})
}

// run moves the held values along steps until the rate changes its sign, or a species runs out. It
// reports whether they have moved by much.
func (t *translator) run(formula *node, held, steps map[*quantity]float64) (moved bool) {
	from := map[*quantity]float64{}
	for q := range steps {
		from[q] = held[q]
	}
	rate := func(extent float64) float64 {
		for q, step := range steps {
			held[q] = from[q] + extent*step
		}
		return t.evaluate(formula, held)
	}
	first := rate(0)
	if len(steps) == 0 || !(first > 0 || first < 0) {
		return false
	}
	sign, most := math.Copysign(1, first), math.Inf(1)
	for q, step := range steps {
		if step*sign < 0 {
			most = min(most, max(held[q], 0)/math.Abs(step))
		}
	}
	low, high := 0.0, most
	if math.IsInf(most, 0) {
		for high = 1e-30; high < 1e30 && rate(sign*high)*sign > 0; {
			high *= 16
		}
	}
	for range 24 {
		if middle := (low + high) / 2; rate(sign*middle)*sign > 0 {
			low = middle
		} else {
			high = middle
		}
	}
	for q, step := range steps {
		moved = moved || math.Abs(high*step) > 1e-3*math.Abs(from[q])
		held[q] = from[q] + sign*high*step
	}
	return moved
}
