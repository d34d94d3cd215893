package sbml

import (
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/symdiff"
)

// estimate returns a formula's value at the start, or NaN if it has none yet.
func (t *translator) estimate(n *node) float64 { return t.evaluate(n, map[*quantity]float64{}) }

// evaluate is estimate with the values of some quantities given. It adds those that it works out.
func (t *translator) evaluate(n *node, known map[*quantity]float64) float64 {
	if n == nil || !t.enter() {
		return math.NaN()
	}
	defer t.leave()
	switch q := n.of; n.op {
	case opNumber:
		return n.value
	case opTime:
		return 0
	case opPi:
		return math.Pi
	case opCall:
		return t.evaluate(t.inline(q, n.args), known)
	case opName:
		if _, found := known[q]; !found {
			known[q] = math.NaN() // for a circle
			if s := q.species; s != nil && q.definition() == nil && s.other(q).definition() != nil {
				known[q] = t.evaluate(s.convert(s.other(q).ref(), s.other(q), q), known)
			} else {
				known[q] = t.evaluate(q.definition(), known)
			}
		}
		return known[q]
	}
	args := mapped(n.args, func(a *node) float64 { return t.evaluate(a, known) })
	switch {
	case n.op == opChoose && !math.IsNaN(args[0]):
		return symdiff.Select.Eval(args[0], args[1], args[2])
	case slices.ContainsFunc(args, math.IsNaN):
		return math.NaN()
	case len(args) == 1:
		return compute(n.op, args[0], 0)
	}
	v := args[0]
	for _, a := range args[1:] {
		v = compute(n.op, v, a)
	}
	return v
}

func compute(op string, a, b float64) float64 {
	switch op {
	case "+":
		return a + b
	case "*", "&&":
		return a * b
	case "/":
		return a / b
	case opNegate:
		return -a
	case opDelay:
		return a
	case "ceil":
		return math.Ceil(a)
	case "log10":
		return math.Log10(a)
	case "log2":
		return math.Log2(a)
	case "!":
		return compute("equal", a, 0)
	case "!=":
		return 1 - compute("equal", a, b)
	case ">":
		return compute("less", b, a)
	case ">=":
		return compute("lesseq", b, a)
	}
	if inverse := respell(op, "sec cos csc sin cot tan sech cosh csch sinh coth tanh"); inverse != op {
		return 1 / compute(inverse, a, 0)
	}
	op = respell(op, "^ pow ln log < less <= lesseq == equal || max")
	for _, known := range symdiff.Ops() {
		if known.String() == op {
			return known.Eval(a, b, 0)
		}
	}
	return math.NaN()
}
