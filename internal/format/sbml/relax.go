package sbml

import (
	"maps"
	"math"
)

// relax gives the species of fast reactions their guesses. A rate can vanish in several states, of
// which only the one that the reaction runs to is right. So each reaction in turn is run until it
// stops. Changes[i][j] is what reaction j does to the amount of member i.
func (t *translator) relax(members []*species, reactions []*reaction, changes [][]float64) {
	const sweeps = 30
	held := map[*quantity]float64{}
	scales := make([]float64, len(members)) // from an amount to what is held
	for i, s := range members {
		held[s.held], scales[i] = t.estimate(s.held.start), t.estimate(s.convert(number(1), s.amount, s.held))
	}
	budget := t.work + maxWork/10
	for sweep, moved := 0, true; sweep < sweeps && moved && t.work < budget; sweep++ {
		moved = false
		for j, r := range reactions {
			steps := map[*quantity]float64{}
			for i, s := range members {
				if changes[i][j] != 0 {
					steps[s.held] = changes[i][j] * scales[i]
				}
			}
			moved = t.run(r, held, steps) || moved
		}
	}
	for _, s := range members {
		if v := held[s.held]; !math.IsNaN(v) {
			s.held.guess = number(v)
		}
	}
}

// run moves the held values along steps until the rate changes its sign, or a species runs out. It
// reports whether they have moved by much.
func (t *translator) run(r *reaction, held, steps map[*quantity]float64) (moved bool) {
	rate := func(extent float64) float64 {
		known := maps.Clone(held)
		for q, step := range steps {
			known[q] += extent * step
		}
		return t.evaluate(r.rule, known)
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
	for range 40 {
		if middle := (low + high) / 2; rate(sign*middle)*sign > 0 {
			low = middle
		} else {
			high = middle
		}
	}
	for q, step := range steps {
		moved = moved || math.Abs(high*step) > 1e-4*math.Abs(held[q])
		held[q] += sign * high * step
	}
	return moved
}
