package sbml

import (
	"math"
	"slices"
)

// node is a formula in the terms of the .ode language. It is never changed, so parts can be shared.
type node struct {
	op    string // an operator, a built-in function, or one of the below
	value float64
	of    *quantity
	args  []*node
}

const (
	opNumber = "number"
	opName   = "name" // of
	opCall   = "call" // of the function of
	opTime   = "t"
	opPi     = "pi"
	opNegate = "negate"
	opChoose = "?"
	opDelay  = "delay"
	opRate   = "rateOf" // gone after rates.go
)

func number(v float64) *node               { return &node{op: opNumber, value: v} }
func undefined() *node                     { return number(math.NaN()) }
func apply(op string, args ...*node) *node { return &node{op: op, args: args} }

func (q *quantity) ref() *node { return &node{op: opName, of: q} }

func (n *node) is(v float64) bool { return n.op == opNumber && n.value == v }

// The arithmetic below leaves out what changes nothing. A nil factor is 1.

func times(a, b *node) *node {
	switch {
	case a == nil || b != nil && a.is(1):
		return b
	case b == nil || b.is(1):
		return a
	case a.is(0) || b.is(0):
		return number(0)
	}
	return apply("*", a, b)
}

func over(a, b *node) *node {
	if b == nil || b.is(1) || a.is(0) {
		return a
	}
	return apply("/", a, b)
}

func plus(a, b *node) *node {
	switch {
	case a.is(0):
		return b
	case b.is(0):
		return a
	}
	return apply("+", a, b)
}

func minus(a, b *node) *node { return plus(a, negate(b)) }

func negate(a *node) *node {
	switch {
	case a.is(0):
		return a
	case a.op == opNegate:
		return a.args[0]
	}
	return apply(opNegate, a)
}

func sum(terms []*node) *node {
	return join("+", 0, slices.DeleteFunc(slices.Clone(terms), func(n *node) bool { return n.is(0) }))
}

// join applies an operator that takes any number of arguments.
func join(op string, empty float64, args []*node) *node {
	switch len(args) {
	case 0:
		return number(empty)
	case 1:
		return args[0]
	}
	return apply(op, args...)
}

// rewrite returns n with the parts replaced for which replace does not return nil.
func (t *translator) rewrite(n *node, replace func(*node) *node) *node {
	if !t.enter() {
		return undefined()
	}
	defer t.leave()
	if made := replace(n); made != nil {
		return made
	}
	made := n
	for i, a := range n.args {
		if b := t.rewrite(a, replace); b != a {
			if made == n {
				made = &node{op: n.op, of: n.of, args: slices.Clone(n.args)}
			}
			made.args[i] = b
		}
	}
	return made
}

// contains reports whether some part of n, which may be nil, satisfies match.
func (t *translator) contains(n *node, match func(*node) bool) bool {
	if n == nil || !t.enter() {
		return false
	}
	defer t.leave()
	return match(n) || slices.ContainsFunc(n.args, func(a *node) bool { return t.contains(a, match) })
}

// inline writes out a call of the function f.
func (t *translator) inline(f *quantity, args []*node) *node {
	return t.rewrite(f.rule, func(n *node) *node {
		if n.op != opName {
			return nil
		} else if i := slices.Index(f.args, n.of); i >= 0 {
			return args[i]
		}
		return nil
	})
}
