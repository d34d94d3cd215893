package compiler

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/runtime/abi"
	"github.com/pnodegen/pnodegen/symdiff"
)

func isQueued(events []dsl.Event) bool {
	return slices.ContainsFunc(events, func(e dsl.Event) bool { return e.Queued })
}

func isComparison(n *symdiff.Node) bool {
	return n.Op == symdiff.Less || n.Op == symdiff.LessEq || n.Op == symdiff.Equal
}

func comparisons(roots []*symdiff.Node) []*symdiff.Node {
	return slices.DeleteFunc(symdiff.Sorted(roots...), func(n *symdiff.Node) bool { return !isComparison(n) })
}

// watchedTriggers returns the triggers, and under SBML's rules an inequality for each equality in
// them: that shows where the sides pass each other.
func watchedTriggers(g *symdiff.Graph, events []dsl.Event) []*symdiff.Node {
	watched := triggers(g, events)
	if isQueued(events) {
		for _, n := range comparisons(watched) {
			if n.Op == symdiff.Equal {
				watched = append(watched, g.Apply(symdiff.Less, n.Args[0], n.Args[1]))
			}
		}
	}
	return watched
}

// onTimeAlone reports whether the expressions, which may be nil, read no state and no input.
func onTimeAlone(roots ...*symdiff.Node) bool {
	roots = slices.DeleteFunc(roots, func(n *symdiff.Node) bool { return n == nil })
	return !slices.ContainsFunc(symdiff.Sorted(roots...), func(n *symdiff.Node) bool {
		return n.Op == symdiff.Load && (n.Slot.Buffer == symdiff.StateBuffer || n.Slot.Buffer == symdiff.InputBuffer)
	})
}

// Queue returns abi.Events.Queue without its kernels.
func (p *Program) Queue() *abi.Queue {
	if !isQueued(p.Model.Events) {
		return nil
	}
	return &abi.Queue{Comparisons: len(comparisons(triggers(symdiff.NewGraph(), p.Model.Events)))}
}

// HasOnset reports whether rule k has an Onset.
func (p *Program) HasOnset(k int) bool {
	return p.Model.Events[k].Delay != nil || len(p.Model.Events[k].Held) > 0
}

// Onset returns the function for the Onset of rule k.
func (p *Program) Onset(k int) *symdiff.Func {
	e := p.Model.Events[k]
	g := symdiff.NewGraph()
	values := importOrZero(g, append([]*symdiff.Node{e.Delay}, e.Held...))
	return function(fmt.Sprint("onset", k), "writes an event's delay, and the values that it holds.", g, values, p.inputs()...)
}

// Priorities returns the function for abi.Queue.Priorities.
func (p *Program) Priorities() *symdiff.Func {
	var values []*symdiff.Node
	for _, e := range p.Model.Events {
		values = append(values, e.Priority)
	}
	g := symdiff.NewGraph()
	return function("priorities", "writes the priority of each event.", g, importOrZero(g, values), p.inputs()...)
}

// Margins returns the function for abi.Queue.Margins.
func (p *Program) Margins() *symdiff.Func {
	g := symdiff.NewGraph()
	var values []*symdiff.Node
	jumps := map[*symdiff.Node]bool{}
	for _, n := range symdiff.Sorted(triggers(g, p.Model.Events)...) {
		a, b := n.Args[0], n.Args[1]
		jumps[n] = isComparison(n) || n.Op == symdiff.Floor || n.Op == symdiff.Load && n.Slot.Buffer == symdiff.InputBuffer ||
			jumps[a] || jumps[b] || jumps[n.Args[2]]
		if !isComparison(n) {
			continue
		}
		slack := g.Const(math.MaxFloat64)
		if jumps[a] || jumps[b] {
			slack = g.Mul(g.Const(1e-9), g.Apply(symdiff.Abs, b))
		}
		values = append(values, g.Sub(a, b), slack)
	}
	return function("margins", "writes how far each comparison in a trigger is from equality.", g, values, p.inputs()...)
}

// Poised returns the function for abi.Queue.Poised.
func (p *Program) Poised() *symdiff.Func {
	g := symdiff.NewGraph()
	values, images, count := triggers(g, p.Model.Events), map[*symdiff.Node]*symdiff.Node{}, 0
	for _, n := range symdiff.Sorted(values...) {
		if n.Op.Arity() == 0 {
			continue
		}
		var args []*symdiff.Node
		for _, a := range n.Operands() {
			args = append(args, cmp.Or(images[a], a))
		}
		if images[n] = g.Apply(n.Op, args...); isComparison(n) {
			equal := g.Load(symdiff.StateBuffer, len(p.field)+count)
			images[n], count = g.Apply(symdiff.Select, equal, g.Const(n.Op.Fold(0, 0, 0)), images[n]), count+1
		}
	}
	for k, n := range values {
		values[k] = cmp.Or(images[n], n)
	}
	return function("poised", "writes the triggers at the instant of a crossing.", g, values, p.inputsAnd(count)...)
}
