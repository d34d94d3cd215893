package compiler

import (
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/ir/layout"
	"github.com/pnodegen/pnodegen/internal/ir/matrix"
	"github.com/pnodegen/pnodegen/runtime/abi"
	"github.com/pnodegen/pnodegen/symdiff"
)

// Factor adds a factor to each point of the chain.
type Factor struct {
	Kind string // as package kernels names it
	// Function loads from the model's buffers. Its nodes are of one graph, which is only read.
	Function []*symdiff.Node
	// Rows and Given are as in abi.Factor.
	Rows, Given int
}

// FilterFactors describes the factors of the filter over all states, or over a single one.
func (p *Program) FilterFactors(single bool) (factors []abi.Factor) {
	if single {
		return nil
	}
	for _, f := range p.Factors {
		factors = append(factors, abi.Factor{Kind: f.Kind, Sparsity: symdiff.Sparsity(f.Function, symdiff.StateBuffer), Rows: f.Rows, Given: f.Given})
	}
	return factors
}

// jacobianIn returns the Jacobian of f in a pattern that may have more entries.
func jacobianIn(g *symdiff.Graph, f []*symdiff.Node, pattern [][]int) [][]*symdiff.Node {
	rows := g.Jacobian(f, symdiff.StateBuffer)
	var exact [][]int
	for i, row := range rows {
		if len(row) == len(pattern[i]) {
			continue
		}
		if exact == nil {
			exact = symdiff.Sparsity(f, symdiff.StateBuffer)
		}
		rows[i] = slices.Repeat([]*symdiff.Node{g.Const(0)}, len(pattern[i]))
		for k, column := range exact[i] {
			at, _ := slices.BinarySearch(pattern[i], column)
			rows[i][at] = row[k]
		}
	}
	return rows
}

// lineariser builds the kernel that linearises a point.
type lineariser struct {
	*symdiff.Func
	*layout.Shape
}

func (p *Program) linearise() *symdiff.Func {
	shape, g := p.Shape(false), symdiff.NewGraph()
	l := lineariser{&symdiff.Func{
		Name: layout.Linearise, Doc: "gives a point the field and its Jacobian, times the step.", Graph: g,
		Buffers: []symdiff.Buffer{{Name: "point", Size: shape.Point.Size}, p.params()},
	}, shape}
	field, jac := p.Linearisation()
	l.add(&l.Point.F, field, jac, func(v *symdiff.Node) *symdiff.Node { return g.Mul(g.Load(0, l.Point.Step.Off), v) })
	for k, factor := range p.Factors {
		own, values := fresh(factor.Function)
		fields := &l.Factors[k]
		l.add(&fields.Value, values, own.Jacobian(values, symdiff.StateBuffer), func(v *symdiff.Node) *symdiff.Node {
			return g.Apply(symdiff.Select, g.Load(0, fields.On.Off), v, g.Const(0))
		})
	}
	return l.Func
}

// add stores a function in a field of the point, and its Jacobian right after that.
func (l lineariser) add(to *matrix.Field, function []*symdiff.Node, jac [][]*symdiff.Node, finish func(*symdiff.Node) *symdiff.Node) {
	g := l.Graph
	values := g.Import(slices.Concat(function, slices.Concat(jac...)), func(s symdiff.Slot) *symdiff.Node {
		switch s.Buffer {
		case symdiff.TimeBuffer:
			return g.Load(0, l.Point.T.Off)
		case symdiff.StateBuffer:
			return g.Load(0, l.Point.Y.Off+s.Index)
		}
		return g.Load(1, s.Index)
	})
	zeroSingular(g, values[len(function):])
	for k, v := range values {
		l.Stores = append(l.Stores, symdiff.Store{Slot: symdiff.Slot{Index: to.Off + k}, Value: finish(v)})
	}
}

// zeroSingular makes a slope that is not finite, as for sqrt(y) at zero, count as 0: the function
// there is still right.
func zeroSingular(g *symdiff.Graph, slopes []*symdiff.Node) {
	singular := maybeSingular(g, slopes)
	for k, v := range slopes {
		if singular[v.ID] {
			slopes[k] = g.Apply(symdiff.Select, g.Apply(symdiff.LessEq, g.Apply(symdiff.Abs, v), g.Const(math.MaxFloat64)), v, g.Const(0))
		}
	}
}

// maybeSingular marks, by ID, the nodes that can fail to be finite at ordinary states.
func maybeSingular(g *symdiff.Graph, roots []*symdiff.Node) []bool {
	singular := make([]bool, g.Len())
	for _, n := range symdiff.Sorted(roots...) {
		switch n.Op {
		case symdiff.Const, symdiff.Load, symdiff.Add, symdiff.Sub, symdiff.Mul, symdiff.Neg, symdiff.Sin, symdiff.Cos:
		case symdiff.Div:
			singular[n.ID] = n.Args[1].Op != symdiff.Const
		default:
			singular[n.ID] = true
		}
		for _, a := range n.Operands() {
			singular[n.ID] = singular[n.ID] || singular[a.ID]
		}
	}
	return singular
}
