package sbml

import (
	"math"
	"strconv"
)

// How tightly operators bind.
const (
	chooseRank = iota
	orRank
	andRank
	compareRank
	sumRank
	productRank
	powerRank
	atomRank
)

func rankOf(n *node) int {
	switch n.op {
	case opChoose:
		return chooseRank
	case "||":
		return orRank
	case "&&":
		return andRank
	case "<", "<=", ">", ">=", "==", "!=":
		return compareRank
	case "+", opNegate, "!":
		return sumRank
	case "*", "/":
		return productRank
	case "^":
		return powerRank
	}
	if n.op == opNumber && n.value < 0 {
		return sumRank
	}
	return atomRank
}

// print writes a formula, in parentheses if it binds less tightly than least.
func (w *writer) print(n *node, least int) {
	if !w.enter() {
		return
	}
	defer w.leave()
	if len(w.text) > maxText {
		w.halt(w.main.root.place, "written out, the model passes the limit of %d MiB", maxText>>20)
	}
	rank := rankOf(n)
	if rank < least {
		w.put("(")
		defer w.put(")")
	}
	switch {
	case n.op == opNumber:
		w.number(n.value)
	case n.op == opName:
		w.put(n.of.name)
	case n.op == opTime:
		w.put("t")
	case n.op == opPi && w.taken["pi"]:
		w.put("π")
	case n.op == opPi:
		w.put("pi")
	case n.op == opNegate:
		w.put("-")
		w.print(n.args[0], productRank)
	case n.op == "!":
		w.put("!")
		w.print(n.args[0], atomRank)
	case n.op == opChoose:
		w.print(n.args[0], orRank)
		w.put(" ? ")
		w.print(n.args[1], orRank)
		w.put(" : ", n.args[2])
	case rank == atomRank:
		w.call(n)
	default:
		w.operands(n, rank)
	}
}

func (w *writer) call(n *node) {
	if n.op == opCall {
		w.put(n.of.name)
	} else {
		w.put(n.op)
	}
	before := "("
	for _, a := range n.args {
		w.put(before, a)
		before = ", "
	}
	w.put(")")
}

func (w *writer) operands(n *node, rank int) {
	for i, a := range n.args {
		least := rank + 1
		switch {
		case i == 0 && rank == productRank && a.op == opNegate: // -a*b is the same either way
			least = sumRank
		case i == 0 && rank != compareRank && rank != powerRank && a.op != "!":
			least = rank
		case i == 0:
		case n.op == "+" && a.op == opNegate:
			w.put(" - ")
			a = a.args[0]
		case rank >= productRank:
			w.put(n.op)
		default:
			w.put(" ", n.op, " ")
		}
		// Some tools nest a long sum or product to the right, deeper than parentheses may.
		if a == n.args[i] && a.op == n.op && w.depth > 50 && (n.op == "*" || n.op == "&&" || n.op == "||" || n.op == "+" && rankOf(a.args[0]) > sumRank) {
			least = rank
		}
		w.print(a, least)
	}
}

// number writes what is not finite by a name, which the file then defines.
func (w *writer) number(v float64) {
	if v < 0 {
		w.put("-")
	}
	switch v = math.Abs(v); {
	case math.IsNaN(v):
		w.put(w.special(&w.nan, "nan"))
	case math.IsInf(v, 0):
		w.put(w.special(&w.inf, "inf"))
	default:
		w.text = strconv.AppendFloat(w.text, v, 'g', -1, 64)
	}
}

func (w *writer) special(name *string, wanted string) string {
	if *name == "" {
		*name = w.fresh(wanted)
	}
	return *name
}
