package compiler

import (
	"math"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/symdiff"
)

// quotient is a division in the field whose denominator may pass through zero.
type quotient struct{ above, below *symdiff.Node }

// findQuotients returns those of the field, which lies in g.
func findQuotients(g *symdiff.Graph, field []*symdiff.Node, params []dsl.Param) (all []quotient) {
	reads, positive := buffersRead(g, field), neverNegative(g, field, params)
	moves := func(n *symdiff.Node) bool { return reads[n.ID]&^(1<<symdiff.ParamBuffer) != 0 }
	for _, n := range symdiff.Sorted(field...) {
		switch a, b := n.Args[0], n.Args[1]; {
		case n.Op == symdiff.Div && moves(b) && !positive[b.ID]:
			all = append(all, quotient{a, b})
		case n.Op == symdiff.Pow && moves(a) && !positive[a.ID] && !positive[b.ID]:
			all = append(all, quotient{g.Const(1), a})
		case n.Op == symdiff.Tan && moves(a):
			all = append(all, quotient{g.Const(1), g.Apply(symdiff.Cos, a)})
		}
	}
	return all
}

// neverNegative marks, by ID, the nodes that cannot be negative while each parameter keeps the
// sign that the model gives it. That spares the many gates of the form 1/(1 + exp(x)) a watch.
func neverNegative(g *symdiff.Graph, roots []*symdiff.Node, params []dsl.Param) []bool {
	positive := make([]bool, g.Len())
	for _, n := range symdiff.Sorted(roots...) {
		switch a, b := n.Args[0], n.Args[1]; n.Op {
		case symdiff.Const:
			positive[n.ID] = n.Value >= 0
		case symdiff.Load:
			positive[n.ID] = n.Slot.Buffer == symdiff.ParamBuffer && params[n.Slot.Index].Value >= 0
		case symdiff.Exp, symdiff.Cosh, symdiff.Abs, symdiff.Sqrt, symdiff.Less, symdiff.LessEq, symdiff.Equal:
			positive[n.ID] = true
		case symdiff.Pow:
			positive[n.ID] = positive[a.ID]
		case symdiff.Add, symdiff.Div, symdiff.Min:
			positive[n.ID] = positive[a.ID] && positive[b.ID]
		case symdiff.Mul:
			positive[n.ID] = positive[a.ID] && positive[b.ID] || a == b
		case symdiff.Max:
			positive[n.ID] = positive[a.ID] || positive[b.ID]
		case symdiff.Select:
			positive[n.ID] = positive[b.ID] && positive[n.Args[2].ID]
		}
	}
	return positive
}

// Poles returns the function for abi.Model.Poles.
func (p *Program) Poles() *symdiff.Func {
	if p.PoleCount == 0 {
		return nil
	}
	values := make([]*symdiff.Node, 2*p.PoleCount)
	for k, q := range p.quotients {
		values[k], values[p.PoleCount+k] = q.below, q.above
	}
	g, values := fresh(values)
	// No one state takes a denominator far that depends on a great many, such as a total.
	var below []*symdiff.Node
	for k, states := range symdiff.Envelope(values[:p.PoleCount], symdiff.StateBuffer) {
		if len(states) <= manyTies {
			below = append(below, values[k])
		}
	}
	ways := make([]*symdiff.Node, len(p.field))
	for i := range ways {
		ways[i] = g.Const(math.MaxFloat64)
	}
	columns := symdiff.Sparsity(below, symdiff.StateBuffer)
	for k, slopes := range g.Jacobian(below, symdiff.StateBuffer) {
		for c, i := range columns[k] {
			// Min passes over a first argument that is NaN.
			ways[i] = g.Apply(symdiff.Min, g.Apply(symdiff.Abs, g.Div(below[k], slopes[c])), ways[i])
		}
	}
	return function("poles", "writes the field's denominators, their numerators, and each state's way to a pole.",
		g, append(values, ways...), p.inputs()...)
}
