package compiler

import (
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/symdiff"
)

// Specialise returns a model without parameters: m with the given values in their place.
func Specialise(m *dsl.Model, params []float64) *dsl.Model {
	return Family(m, params, nil)
}

// Family returns a model whose parameters are the varied slots of m, in their order. A varied state
// starts from its parameter. The other parameters of m are replaced by their values.
func Family(m *dsl.Model, params []float64, varied []symdiff.Slot) *dsl.Model {
	fixed, places := detach(m)
	fixed.Graph, fixed.Params = symdiff.NewGraph(), nil
	g := fixed.Graph
	images := rewrite(nodesAt(places), func(n *symdiff.Node, args []*symdiff.Node) *symdiff.Node {
		switch {
		case n.Op == symdiff.Load && n.Slot.Buffer == symdiff.ParamBuffer:
			if k := slices.Index(varied, n.Slot); k >= 0 {
				return g.Load(symdiff.ParamBuffer, k)
			}
			return g.Const(params[n.Slot.Index])
		case n.Op == symdiff.Exp, n.Op == symdiff.Tanh, n.Op == symdiff.Cosh:
			return g.Apply(n.Op, byReciprocal(g, args[0]))
		}
		return copyNode(g, n, args)
	})
	for k, place := range places {
		*place = images[k]
	}
	for k, slot := range varied {
		// The value is no number, so that nothing is concluded from its sign.
		param := dsl.Param{Value: math.NaN()}
		if slot.Buffer == symdiff.ParamBuffer {
			param.Name, param.Pos = m.Params[slot.Index].Name, m.Params[slot.Index].Pos
		} else {
			state := &fixed.States[slot.Index]
			param.Name, param.Pos, state.Init = state.Name+"(0)", state.Pos, g.Load(symdiff.ParamBuffer, k)
		}
		fixed.Params = append(fixed.Params, param)
	}
	return fixed
}

// byReciprocal turns a division by a constant into a product. In a gate such as exp((v - a)/k),
// the division would hold up everything that follows.
func byReciprocal(g *symdiff.Graph, n *symdiff.Node) *symdiff.Node {
	switch a, b := n.Args[0], n.Args[1]; {
	case n.Op == symdiff.Neg:
		return g.Neg(byReciprocal(g, a))
	case n.Op == symdiff.Div && b.Op == symdiff.Const && math.Abs(math.Log(math.Abs(b.Value))) < 100:
		return g.Mul(a, g.Const(1/b.Value))
	}
	return n
}
