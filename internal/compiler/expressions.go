package compiler

import (
	"slices"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/symdiff"
)

// detach returns a copy of m, and the places of all its expressions, which can be replaced without
// changing m.
func detach(m *dsl.Model) (*dsl.Model, []**symdiff.Node) {
	own := *m
	own.States, own.Aux, own.Events = slices.Clone(m.States), slices.Clone(m.Aux), slices.Clone(m.Events)
	own.Inputs, own.Constraints = slices.Clone(m.Inputs), slices.Clone(m.Constraints)
	var places []**symdiff.Node
	for i := range own.States {
		places = append(places, &own.States[i].Field, &own.States[i].Init, &own.States[i].History)
	}
	for i := range own.Aux {
		places = append(places, &own.Aux[i].Value)
	}
	for i := range own.Events {
		e := &own.Events[i]
		e.Sets, places = slices.Clone(e.Sets), append(places, &e.Condition, &e.Delay, &e.Priority)
		e.Held = slices.Clone(e.Held)
		for k := range e.Held {
			places = append(places, &e.Held[k])
		}
		for k := range e.Sets {
			places = append(places, &e.Sets[k].Value)
		}
	}
	for i := range own.Inputs {
		places = append(places, &own.Inputs[i].Argument)
	}
	for i := range own.Constraints {
		places = append(places, &own.Constraints[i].Value)
	}
	if m.Boundary != nil {
		boundary := *m.Boundary
		own.Boundary, boundary.Conditions = &boundary, slices.Clone(boundary.Conditions)
		for i := range boundary.Conditions {
			places = append(places, &boundary.Conditions[i].Value)
		}
	}
	return &own, slices.DeleteFunc(places, func(place **symdiff.Node) bool { return *place == nil })
}

// nodesAt returns the expression at each place.
func nodesAt(places []**symdiff.Node) []*symdiff.Node {
	nodes := make([]*symdiff.Node, len(places))
	for k, place := range places {
		nodes[k] = *place
	}
	return nodes
}

// rewrite returns an image of each root. It visits the nodes in order, each with the images of its arguments.
func rewrite(roots []*symdiff.Node, image func(n *symdiff.Node, args []*symdiff.Node) *symdiff.Node) []*symdiff.Node {
	nodes := symdiff.Sorted(roots...)
	if len(nodes) == 0 {
		return nil
	}
	images, args := make([]*symdiff.Node, nodes[len(nodes)-1].ID+1), make([]*symdiff.Node, 3)
	for _, n := range nodes {
		for k, a := range n.Operands() {
			args[k] = images[a.ID]
		}
		images[n.ID] = image(n, args[:n.Op.Arity()])
	}
	out := make([]*symdiff.Node, len(roots))
	for k, n := range roots {
		out[k] = images[n.ID]
	}
	return out
}

// copyNode returns n in g, on those arguments.
func copyNode(g *symdiff.Graph, n *symdiff.Node, args []*symdiff.Node) *symdiff.Node {
	switch n.Op {
	case symdiff.Const:
		return g.Const(n.Value)
	case symdiff.Load:
		return g.Load(n.Slot.Buffer, n.Slot.Index)
	}
	return g.Apply(n.Op, args...)
}
