package dsl

import (
	"fmt"
	"slices"

	"github.com/pnodegen/pnodegen/symdiff"
)

// formulas lists the places of all the model's expressions but the arguments of its inputs: first
// those that hold before anything has happened, then the others.
func (m *Model) formulas() (early, late []**symdiff.Node) {
	for i := range m.States {
		s := &m.States[i]
		early, late = append(early, &s.Init, &s.History), append(late, &s.Field)
	}
	for i := range m.Aux {
		late = append(late, &m.Aux[i].Value)
	}
	for i := range m.Events {
		late = append(late, &m.Events[i].Condition, &m.Events[i].Delay, &m.Events[i].Priority)
		for j := range m.Events[i].Held {
			late = append(late, &m.Events[i].Held[j])
		}
		for j := range m.Events[i].Sets {
			late = append(late, &m.Events[i].Sets[j].Value)
		}
	}
	for i := range m.Constraints {
		late = append(late, &m.Constraints[i].Value)
	}
	for i := 0; m.Boundary != nil && i < len(m.Boundary.Conditions); i++ {
		late = append(late, &m.Boundary.Conditions[i].Value)
	}
	absent := func(place **symdiff.Node) bool { return *place == nil }
	return slices.DeleteFunc(early, absent), slices.DeleteFunc(late, absent)
}

func nodesAt(places []**symdiff.Node) []*symdiff.Node {
	roots := make([]*symdiff.Node, len(places))
	for i, place := range places {
		roots[i] = *place
	}
	return roots
}

// Expressions lists every expression of the model.
func (m *Model) Expressions() []*symdiff.Node {
	roots := nodesAt(slices.Concat(m.formulas()))
	for _, in := range m.Inputs {
		roots = append(roots, in.Argument)
	}
	return roots
}

// assignSlots numbers the free parameters, the states and the inputs, and moves the model to a
// graph that holds nothing else.
func (p *parser) assignSlots(m *Model) {
	g := symdiff.NewGraph()
	m.Graph = g
	for _, s := range p.states {
		g.Load(symdiff.StateBuffer, s.slot)
	}
	params := p.numberParams(m)
	early, late := m.formulas()
	inputs := make([]*symdiff.Node, len(p.inputs)) // their loads
	load := func(slot symdiff.Slot) *symdiff.Node {
		switch slot.Buffer {
		case symdiff.TimeBuffer:
			return g.Load(slot.Buffer, 0)
		case symdiff.InputBuffer:
			return inputs[slot.Index]
		case noiseBuffer: // it is switched off
			return g.Const(0)
		case heldBuffer:
			return g.Load(symdiff.StateBuffer, len(m.States)+slot.Index)
		case pointBuffer:
			at := p.points[slot.Index]
			return g.Load(symdiff.StateBuffer, at.time*len(m.States)+at.state.slot)
		case symdiff.ParamBuffer:
			if !p.symbols[slot.Index].changed {
				return params[slot.Index]
			}
		}
		return g.Load(symdiff.StateBuffer, p.symbols[slot.Index].slot)
	}
	tables := map[*symbol]int{}
	for _, k := range p.inputsOf(nodesAt(late)) {
		in := p.inputs[k]
		made := Input{Table: -1, State: in.of.slot, Argument: in.argument, Pos: in.pos}
		if in.of.kind == tableKind {
			if _, known := tables[in.of]; !known {
				tables[in.of], m.Tables = len(m.Tables), append(m.Tables, in.of.table.rows)
			}
			made.Table = tables[in.of]
		}
		inputs[k], m.Inputs = g.Load(symdiff.InputBuffer, len(m.Inputs)), append(m.Inputs, made)
	}
	for k := range m.Inputs {
		late = append(late, &m.Inputs[k].Argument)
	}
	for i, n := range g.Import(nodesAt(late), load) {
		*late[i] = n
	}
	first := func(slot symdiff.Slot) *symdiff.Node { // before any event has changed a parameter
		if slot.Buffer == symdiff.ParamBuffer {
			return params[slot.Index]
		}
		return load(slot)
	}
	for i, n := range g.Import(nodesAt(early), first) {
		*early[i] = n
	}
	p.keepNamed(m, inputs, load)
	for _, e := range m.Events {
		for i, set := range e.Sets {
			e.Sets[i].State = p.symbols[set.State].slot
		}
	}
}

// numberParams returns the value of each parameter in the model's graph, by the id of its symbol.
func (p *parser) numberParams(m *Model) []*symdiff.Node {
	params := make([]*symdiff.Node, len(p.symbols))
	for _, s := range slices.Concat(p.byKind[paramKind], p.byKind[derivedKind], p.byKind[intermediateKind]) {
		switch {
		case s.computed != nil, s.residual != nil: // it is set as a state
		case s.silences:
			params[s.id], m.silencers[s.name] = m.Graph.Const(s.number), s.number
			m.unsettable[s.name] = fmt.Sprintf("only its value of %g keeps the noise off, and %s are not supported", s.number, noise.name)
		case s.pinnedBy != "":
			params[s.id], m.unsettable[s.name] = m.Graph.Const(s.number), s.pinnedBy+" depends on it; change it in the file"
		case s.kind == paramKind && s.node == p.graph.Load(symdiff.ParamBuffer, s.id):
			params[s.id] = m.Graph.Load(symdiff.ParamBuffer, len(m.Params))
			m.Params = append(m.Params, Param{s.name, s.number, s.pos()})
		case s.node.Op == symdiff.Const:
			m.unsettable[s.name] = "it is a constant; declare it with param"
		default:
			m.unsettable[s.name] = "it is computed from other names; set those"
		}
	}
	return params
}

// inputsOf lists, ascending, the inputs that roots need.
func (p *parser) inputsOf(stack []*symdiff.Node) (needed []int) {
	seen := make([]bool, p.graph.Len())
	for len(stack) > 0 && len(p.inputs) > 0 {
		n := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; seen[n.ID] {
			continue
		}
		seen[n.ID], stack = true, append(stack, n.Operands()...)
		if k := n.Slot.Index; n.Op == symdiff.Load && n.Slot.Buffer == symdiff.InputBuffer {
			needed, stack = append(needed, k), append(stack, p.inputs[k].argument)
		}
	}
	slices.Sort(needed)
	return needed
}
