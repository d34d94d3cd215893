package dsl

import (
	"slices"

	"github.com/pnodegen/pnodegen/symdiff"
)

// assignSlots numbers the free parameters and the states, and moves the model to a graph
// that holds nothing else.
func (p *parser) assignSlots(m *Model) {
	m.Graph = symdiff.NewGraph()
	loads := make([]*symdiff.Node, len(p.symbols))
	for _, s := range slices.Concat(p.byKind[stateKind], p.byKind[paramKind], p.byKind[derivedKind], p.byKind[intermediateKind]) {
		switch {
		case s.kind == stateKind:
			loads[s.id] = m.Graph.Load(symdiff.StateBuffer, s.rank)
		case s.pinnedBy != "":
			loads[s.id], m.unsettable[s.name] = m.Graph.Const(s.number), s.pinnedBy+" depends on it; change it in the file"
		case s.kind == paramKind && s.node == p.graph.Load(symdiff.ParamBuffer, s.id):
			loads[s.id] = m.Graph.Load(symdiff.ParamBuffer, len(m.Params))
			m.Params = append(m.Params, Param{s.name, s.number, s.pos()})
		case s.node.Op == symdiff.Const:
			m.unsettable[s.name] = "it is a constant; declare it with param"
		default:
			m.unsettable[s.name] = "it is computed from other names; set those"
		}
	}
	var places []**symdiff.Node
	for i := range m.States {
		places = append(places, &m.States[i].Field, &m.States[i].Init)
	}
	for i := range m.Aux {
		places = append(places, &m.Aux[i].Value)
	}
	roots := make([]*symdiff.Node, len(places))
	for i, place := range places {
		roots[i] = *place
	}
	roots = m.Graph.Import(roots, func(slot symdiff.Slot) *symdiff.Node {
		if slot.Buffer == symdiff.TimeBuffer {
			return m.Graph.Load(slot.Buffer, 0)
		}
		return loads[slot.Index]
	})
	for i, place := range places {
		*place = roots[i]
	}
}
