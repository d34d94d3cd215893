package sbml

import (
	"slices"
	"strings"
)

// operate returns MathML's operator of that name, applied to args. It returns nil if the number of
// arguments does not fit, or if the operator is not known.
func operate(name string, args []*node) (n *node, known bool) {
	switch name {
	case "plus":
		return join("+", 0, args), true
	case "times":
		return join("*", 1, args), true
	case "and":
		return join("&&", 1, mapped(args, truth)), true
	case "or":
		return join("||", 0, mapped(args, truth)), true
	case "xor":
		n = number(0)
		for i, a := range mapped(args, truth) {
			if i > 0 {
				a = apply("!=", n, a)
			}
			n = a
		}
		return n, true
	case "min", "max":
		if len(args) == 0 {
			return nil, true
		}
		return join(name, 0, args), true
	}
	if op := respell(name, "eq == neq != lt < leq <= gt > geq >="); op != name {
		var pairs []*node
		for i := 1; i < len(args); i++ {
			pairs = append(pairs, apply(op, args[i-1], args[i]))
		}
		return join("&&", 1, pairs), true
	}
	padded := append(slices.Clone(args), number(1), number(1))
	one, two := unary(name, padded[0]), binary(name, padded[0], padded[1])
	switch len(args) {
	case 1:
		n = one
	case 2:
		n = two
	}
	return n, one != nil || two != nil
}

// respell looks a name up in a list of pairs of words. It returns the name if that is in none.
func respell(name, pairs string) string {
	for pairs != "" {
		var from, to string
		from, pairs, _ = strings.Cut(pairs, " ")
		if to, pairs, _ = strings.Cut(pairs, " "); from == name {
			return to
		}
	}
	return name
}

func unary(name string, x *node) *node {
	inverse := func(op string) *node { return apply(op, apply("/", number(1), x)) }
	switch name {
	case "abs", "exp", "ln", "floor", "sin", "cos", "tan", "sec", "csc", "cot", "sinh", "cosh", "tanh", "sech", "csch", "coth":
		return apply(name, x)
	case "arcsin", "arccos", "arctan", "arcsinh", "arccosh", "arctanh":
		return apply("a"+strings.TrimPrefix(name, "arc"), x)
	case "arcsec":
		return inverse("acos")
	case "arccsc":
		return inverse("asin")
	case "arccot":
		return inverse("atan")
	case "arcsech":
		return inverse("acosh")
	case "arccsch":
		return inverse("asinh")
	case "arccoth":
		return inverse("atanh")
	case "minus":
		return apply(opNegate, x)
	case "not":
		return apply("!", x)
	case "ceiling":
		return apply("ceil", x)
	case "root":
		return apply("sqrt", x)
	case "log":
		return apply("log10", x)
	case "factorial": // rounded, so that it is exact for small numbers
		return apply("floor", plus(apply("exp", apply("lgamma", plus(apply("floor", x), number(1)))), number(0.5)))
	}
	return nil
}

// binary takes the degree of a root, and the base of a logarithm, first.
func binary(name string, a, b *node) *node {
	quotient := func() *node {
		q := apply("/", a, b)
		return apply(opChoose, apply("<", q, number(0)), apply("ceil", q), apply("floor", q))
	}
	switch {
	case name == "minus":
		return apply("+", a, apply(opNegate, b))
	case name == "divide":
		return apply("/", a, b)
	case name == "power":
		return apply("^", a, b)
	case name == "root" && a.is(2), name == "log" && a.is(10):
		return unary(name, b)
	case name == "root":
		return apply("^", b, apply("/", number(1), a))
	case name == "log" && a.is(2):
		return apply("log2", b)
	case name == "log":
		return apply("/", apply("ln", b), apply("ln", a))
	case name == "quotient":
		return quotient()
	case name == "rem":
		return minus(a, times(b, quotient()))
	case name == "implies":
		return apply("||", apply("!", a), b)
	}
	return nil
}

// truth returns 1 where n is not zero, and 0 elsewhere.
func truth(n *node) *node {
	if rank := rankOf(n); rank >= orRank && rank <= compareRank || n.op == "!" || n.is(0) || n.is(1) {
		return n
	}
	return apply("!=", n, number(0))
}

// piecewise takes values and their conditions in turn, and then perhaps the value otherwise.
func piecewise(args []*node) *node {
	n := undefined()
	if len(args)%2 == 1 {
		n = args[len(args)-1]
	}
	for i := len(args)/2*2 - 2; i >= 0; i -= 2 {
		n = apply(opChoose, args[i+1], args[i], n)
	}
	return n
}

func mapped[A, B any](all []A, f func(A) B) []B {
	made := make([]B, len(all))
	for i, a := range all {
		made[i] = f(a)
	}
	return made
}
