package sbml

import "math"

// scale returns the unit in which the absolute tolerance should count, or 1. States are judged in
// groups, by the largest value at the start, since a single one is often the rounding error of an
// earlier run. The species of a compartment are a group, as are the parameters that have rates.
func (t *translator) scale() float64 {
	const ordinary = 1e-3
	type group struct {
		compartment *quantity
		amounts     bool
	}
	known, largest := map[*quantity]float64{}, map[group]float64{}
	size := func(q *quantity) float64 {
		if v := math.Abs(t.evaluate(q.ref(), known)); v <= math.MaxFloat64 {
			return v
		}
		return 0
	}
	least := 1.0
	for _, q := range t.quantities {
		switch s := q.species; {
		case !q.isState():
		case s != nil:
			g := group{s.compartment, q == s.amount}
			largest[g] = max(largest[g], size(q))
		case q.kind == "compartment":
			if v := size(q); v > 0 {
				least = min(least, v)
			}
		case q.rate != nil:
			largest[group{}] = max(largest[group{}], size(q))
		}
	}
	for g, v := range largest {
		if v == 0 && g.amounts {
			v = size(g.compartment)
		}
		if v > 0 {
			least = min(least, v)
		}
	}
	if least >= ordinary {
		return 1
	}
	return math.Pow10(max(int(math.Floor(math.Log10(least)+1e-9)), -100))
}
