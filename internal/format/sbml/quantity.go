package sbml

import (
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/symdiff"
)

// quantity is one name of the translated model.
type quantity struct {
	place
	kind  string // in SBML's words, for messages
	name  string
	label string // SBML's name, which is free text

	start *node // its value at the start, in terms of others at that time
	rule  *node // its value at all times
	rate  *node

	constant bool // the model says so
	used     bool // a formula names it
	changed  bool // an event sets it
	solved   bool // an algebraic equation determines it
	pinned   bool // the translation depends on its value, so it cannot be set
	output   bool
	species  *species // whose amount or concentration it is

	args    []*quantity // of a function
	inlined bool

	variesKnown, guessKnown bool
	moves                   bool
	guess                   float64
	initial                 *quantity // names its value at the start, if another needs that
	busy                    bool      // a pass is inside its definition
}

func (q *quantity) isState() bool { return q.rule == nil && (q.rate != nil || q.changed || q.solved) }

// varies reports whether a quantity can change with time.
func (t *translator) varies(q *quantity) bool {
	if !q.variesKnown {
		q.variesKnown = true
		q.moves = q.isState() || t.contains(q.rule, func(n *node) bool {
			return n.op == opTime || n.op == opRate || n.op == opDelay || n.op == opName && t.varies(n.of)
		})
	}
	return q.moves
}

// estimate returns a formula's value at the start, or NaN if it is more than plain arithmetic.
func (t *translator) estimate(n *node) float64 {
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
		return t.estimate(t.inline(q, n.args))
	case opName:
		if !q.guessKnown {
			q.guessKnown, q.guess = true, math.NaN()
			q.guess = t.estimate(q.definition())
		}
		return q.guess
	}
	args := mapped(n.args, t.estimate)
	op, known := operation(n.op)
	switch {
	case !known:
		return math.NaN()
	case op == symdiff.Select:
		return op.Eval(args[0], args[1], args[2]) + 0*args[0]
	case op.Arity() == 1:
		return op.Eval(args[0], 0, 0)
	case n.op == ">" || n.op == ">=":
		slices.Reverse(args)
	}
	v := args[0]
	for _, a := range args[1:] {
		if v = op.Eval(v, a, 0); math.IsNaN(a) || math.IsNaN(args[0]) {
			return math.NaN()
		}
	}
	return v
}

// definition returns what gives a quantity its value at the start.
func (q *quantity) definition() *node {
	if q.rule != nil {
		return q.rule
	}
	return q.start
}

func operation(name string) (symdiff.Op, bool) {
	symbols := []string{"+", "*", "/", "^", "ln", opNegate, opChoose, "<", ">", "<=", ">=", "=="}
	if i := slices.Index(symbols, name); i >= 0 {
		return []symdiff.Op{
			symdiff.Add, symdiff.Mul, symdiff.Div, symdiff.Pow, symdiff.Log, symdiff.Neg, symdiff.Select,
			symdiff.Less, symdiff.Less, symdiff.LessEq, symdiff.LessEq, symdiff.Equal,
		}[i], true
	}
	for _, op := range symdiff.Ops() {
		if op.String() == name {
			return op, true
		}
	}
	return 0, false
}
