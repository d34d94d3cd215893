package sbml

import (
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/base/linalg"
	"gonum.org/v1/gonum/floats"
)

// solvedStart returns the value at the start of what an implicit algebraic rule determines. The
// solver would find it too late for an initial value that depends on it. So it is found here, and
// what it follows from becomes constant.
func (t *translator) solvedStart(q *quantity) *node {
	if q.guess == nil {
		if why := t.solveRules(); why != "" {
			t.fail(q.place, "write its rule as an assignment rule", "an initial value depends on %s, which an implicit algebraic rule determines, %s", q.name, why)
			q.guess = undefined()
		}
	}
	return q.guess
}

// solveRules makes the solution of the algebraic rules their unknowns' guess, or says why it cannot.
func (t *translator) solveRules() (why string) {
	rules := slices.DeleteFunc(slices.Clone(t.equations), func(e equation) bool { return e.fast })
	unknowns := slices.DeleteFunc(slices.Clone(t.quantities), func(q *quantity) bool { return !q.solved || t.balanced[q] })
	if t.hasDelays || len(rules) != len(unknowns) || len(rules) > maxFast {
		return "and that is not supported with delays, or with so many rules"
	}
	for _, e := range rules {
		t.pin(e.value)
	}
	for q := range t.free {
		if q.pinned && !q.solved {
			return "so what that rule uses cannot be varied"
		}
	}
	residuals := func(x []float64) []float64 {
		known := make(map[*quantity]float64)
		for i, q := range unknowns {
			known[q] = x[i]
		}
		return mapped(rules, func(e equation) float64 { return t.evaluate(e.value, known) })
	}
	for _, shift := range []float64{0, 1, -1} {
		x := mapped(unknowns, func(q *quantity) float64 {
			if v := t.estimate(q.start); fault.Finite(v) {
				return v + shift*max(math.Abs(v)/2, 1)
			}
			return 1 + shift/2
		})
		if newton(residuals, x) {
			for i, q := range unknowns {
				q.guess = number(x[i])
			}
			return ""
		}
	}
	return "and no solution of the rules is found near their initial values"
}

// newton moves x to a root of f, and reports whether it has found one.
func newton(f func([]float64) []float64, x []float64) bool {
	n := len(x)
	slopes, trial := linalg.NewLU(n), make([]float64, n)
	for range 100 {
		r := f(x)
		size := floats.Norm(r, 2)
		if size == 0 {
			return true
		}
		for j, v := range x {
			copy(trial, x)
			if trial[j] += 1e-7 * v; trial[j] == v {
				trial[j] += 1e-7
			}
			for i, moved := range f(trial) {
				slopes.A[i*n+j] = (moved - r[i]) / (trial[j] - v)
			}
		}
		if !slopes.Factor() {
			return false
		}
		slopes.Solve(r)
		if floats.Norm(r, 2) <= 1e-12*floats.Norm(x, 2) {
			floats.Sub(x, r)
			return true
		}
		for share := 1.0; !(floats.Norm(f(floats.AddScaledTo(trial, x, -share, r)), 2) < size); {
			if share /= 2; share < 1e-9 {
				return false
			}
		}
		copy(x, trial)
	}
	return false
}
