package sbml

import "cmp"

// quantity is one name of the translated model.
type quantity struct {
	place
	kind  string // in SBML's words, for messages
	name  string
	label string // SBML's name, which is free text

	start *node // its value at the start, in terms of others at that time
	rule  *node // its value at all times
	rate  *node
	guess *node // of an algebraic unknown, if start is not good enough

	constant bool // the model says so
	used     bool // a formula names it
	changed  bool // an event sets it
	solved   bool // an algebraic equation determines it
	pinned   bool // the translation depends on its value, so it cannot be set
	output   bool
	species  *species // whose amount or concentration it is

	args    []*quantity // of a function
	inlined bool

	variesKnown, moves bool
	slope              *quantity // the rate of an algebraic unknown, if a formula needs that
	initial            *quantity // names its value at the start, if another needs that
	busy               bool      // a pass is inside its definition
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

// definition returns what gives a quantity its value at the start.
func (q *quantity) definition() *node {
	if s := q.species; s != nil && s.stated != nil && q != s.held {
		return s.stated // the compartment's size may depend on it
	}
	return cmp.Or(q.rule, q.start)
}
