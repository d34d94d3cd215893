package compiler

import (
	"fmt"
	"slices"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/runtime/abi"
	"github.com/pnodegen/pnodegen/symdiff"
)

// triggers returns, in g, the number for each event that abi.Events.Triggers writes.
func triggers(g *symdiff.Graph, events []dsl.Event) []*symdiff.Node {
	roots := make([]*symdiff.Node, len(events))
	for k, e := range events {
		roots[k] = e.Condition
	}
	return importOrZero(g, roots)
}

// importOrZero copies roots into g, with 0 for one that is nil.
func importOrZero(g *symdiff.Graph, roots []*symdiff.Node) []*symdiff.Node {
	given := slices.DeleteFunc(slices.Clone(roots), func(n *symdiff.Node) bool { return n == nil })
	given = g.Import(given, func(s symdiff.Slot) *symdiff.Node { return g.Load(s.Buffer, s.Index) })
	values := make([]*symdiff.Node, len(roots))
	for k, n := range roots {
		if values[k] = g.Const(0); n != nil {
			values[k], given = given[0], given[1:]
		}
	}
	return values
}

// Rules returns abi.Events.Rules without their kernels.
func (p *Program) Rules() (rules []abi.Rule) {
	queued := isQueued(p.Model.Events)
	for _, e := range p.Model.Events {
		rule := abi.Rule{Text: e.Text, Times: e.Times, AtStart: e.AtStart, Stop: e.Stop}
		rule.Fleeting, rule.Ranked, rule.Held = e.Fleeting, e.Priority != nil, len(e.Held)
		rule.OnTime = queued && onTimeAlone(e.Condition, e.Delay)
		for _, set := range e.Sets {
			rule.Sets = append(rule.Sets, set.State)
		}
		rules = append(rules, rule)
	}
	return rules
}

// Triggers returns the function for abi.Events.Triggers.
func (p *Program) Triggers() *symdiff.Func {
	g := symdiff.NewGraph()
	return function("triggers", "writes the condition of each event.", g, triggers(g, p.Model.Events), p.inputs()...)
}

// Reset returns the function for the Reset of rule k.
func (p *Program) Reset(k int) *symdiff.Func {
	var values []*symdiff.Node
	for _, set := range p.Model.Events[k].Sets {
		values = append(values, set.Value)
	}
	g, values := fresh(values)
	return function(fmt.Sprint("reset", k), "writes the values that an event assigns.", g, values, p.inputsAnd(len(p.Model.Events[k].Held))...)
}

// surface returns a number that is zero where a branch switches.
func surface(g *symdiff.Graph, branch *symdiff.Node) *symdiff.Node {
	switch a := branch.Args[0]; branch.Op {
	case symdiff.Floor:
		return g.Sub(a, g.Apply(symdiff.Floor, g.Add(a, g.Const(0.5))))
	case symdiff.Less, symdiff.LessEq, symdiff.Equal:
		return g.Sub(a, branch.Args[1])
	}
	return branch
}

// Guards returns the function for abi.Model.Guards.
func (p *Program) Guards() *symdiff.Func {
	g, guards := fresh(p.branches[p.TimeSwitches:])
	for k, n := range guards {
		guards[k] = surface(g, n)
	}
	d, rates := len(p.field), make([]*symdiff.Node, len(guards))
	for k := range rates {
		rates[k] = g.Const(0)
	}
	for buffer, first := range []int{symdiff.TimeBuffer: 2 * d, symdiff.StateBuffer: d} {
		columns := symdiff.Sparsity(guards, buffer)
		for k, slopes := range g.Jacobian(guards, buffer) {
			for c, j := range columns[k] {
				rates[k] = g.Add(rates[k], g.Mul(slopes[c], g.Load(symdiff.StateBuffer, first+j)))
			}
		}
	}
	p.addDelayRates(g, guards, rates, g.Load(symdiff.StateBuffer, 2*d))
	return function("guards", "writes how far each switch on the state is, and how fast that changes.", g, append(guards, rates...), p.inputsAnd(d+1)...)
}

// inputsAnd returns the model's buffers, with that many more numbers behind the states.
func (p *Program) inputsAnd(more int) []symdiff.Buffer {
	inputs := p.inputs()
	inputs[symdiff.StateBuffer].Size += more
	return inputs
}
