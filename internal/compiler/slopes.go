package compiler

import (
	"fmt"
	"slices"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/runtime/abi"
	"github.com/pnodegen/pnodegen/symdiff"
)

// Sloped is the function for an abi.Function. Build is nil if it has no rows.
type Sloped struct {
	Sparsity [][]int
	Build    func() *symdiff.Func
}

// Slopes holds the functions for abi.Slopes.
type Slopes struct {
	Field, Outputs, Initial, Surfaces, Constraints Sloped
	Resets                                         []Sloped
}

// Slopes returns the functions that a fit needs.
func (p *Program) Slopes() Slopes {
	var outputs, initial, constraints []*symdiff.Node
	for _, a := range p.Model.Aux {
		outputs = append(outputs, a.Value)
	}
	for _, s := range p.Model.States {
		initial = append(initial, s.Init)
	}
	if p.Algebra != nil {
		constraints = p.Algebra.Values[:len(p.Model.Constraints)]
	}
	g, surfaces := fresh(p.branches)
	for k, n := range surfaces {
		surfaces[k] = surface(g, n)
	}
	s := Slopes{
		Field:       p.sloped("field", "the field", p.field, false),
		Outputs:     p.sloped("outputs", "the auxiliary outputs", outputs, false),
		Initial:     p.sloped("initial", "the initial state", initial, false),
		Constraints: p.sloped("constraints", "the algebraic equations", constraints, false),
		Surfaces:    p.sloped("surfaces", "how far each switch is", surfaces, true),
	}
	for k, e := range p.Model.Events {
		var values []*symdiff.Node
		for _, set := range e.Sets {
			values = append(values, set.Value)
		}
		s.Resets = append(s.Resets, p.sloped(fmt.Sprint("reset", k), "the values that an event assigns", values, true))
	}
	return s
}

// Chain returns the program for abi.Slopes.Chain. It has no field: its factors say everything.
func Chain(states int, factors []abi.Factor) *Program {
	m := &dsl.Model{Graph: symdiff.NewGraph()}
	m.States = slices.Repeat([]dsl.State{{Field: m.Graph.Const(0)}}, states)
	p, _ := New(m, 1) // it has states, and nothing to refuse
	for _, f := range factors {
		p.Factors = append(p.Factors, Factor{Kind: f.Kind, Rows: f.Rows, Given: f.Given})
	}
	return p
}

// sloped moves all variables to one buffer, so that one sweep differentiates by them all.
func (p *Program) sloped(name, what string, roots []*symdiff.Node, byTime bool) Sloped {
	if len(roots) == 0 {
		return Sloped{}
	}
	d, time := len(p.field), len(p.field)+len(p.Model.Params)
	joined := func() (*symdiff.Graph, []*symdiff.Node) {
		g := symdiff.NewGraph()
		return g, g.Import(roots, func(s symdiff.Slot) *symdiff.Node {
			switch {
			case s.Buffer == symdiff.ParamBuffer:
				return g.Load(symdiff.StateBuffer, d+s.Index)
			case s.Buffer == symdiff.TimeBuffer && byTime:
				return g.Load(symdiff.StateBuffer, time)
			}
			return g.Load(s.Buffer, s.Index)
		})
	}
	_, values := joined()
	return Sloped{symdiff.Sparsity(values, symdiff.StateBuffer), func() *symdiff.Func {
		own, values := joined()
		g := symdiff.NewGraph()
		all := g.Import(slices.Concat(values, slices.Concat(own.Jacobian(values, symdiff.StateBuffer)...)), func(s symdiff.Slot) *symdiff.Node {
			switch {
			case s.Buffer != symdiff.StateBuffer || s.Index < d:
				return g.Load(s.Buffer, s.Index)
			case s.Index == time:
				return g.Load(symdiff.TimeBuffer, 0)
			}
			return g.Load(symdiff.ParamBuffer, s.Index-d)
		})
		zeroSingular(g, all[len(values):])
		return function(name+"slopes", "writes "+what+", and then the slopes.", g, all, p.inputs()...)
	}}
}
