package members

import (
	"slices"

	"github.com/pnodegen/pnodegen/internal/base/linalg"
	"github.com/pnodegen/pnodegen/internal/ir/lane"
	"github.com/pnodegen/pnodegen/symdiff"
)

// Past that many entries in the Jacobian's factors, or multiply-adds to find them, the single solver's
// loops beat straight-line code.
const mostEntries, mostWork = 2000, 25_000

// Model is a field whose switches on the state are held, so that it is smooth on every step. Its
// nodes load the side of each switch from behind the parameters, and are only read.
type Model struct {
	*lane.Record
	field        []node
	polynomial   []bool // whether each state's field is one in the states
	sparsity     [][]int
	order        []int // in which the states are eliminated; nil if the implicit method would cost too much
	denominators []node
	bases        []node // of its roots and powers
	margins      []node // positive while each switch is on the side at which it is held
}

// New returns the model of a field. The nodes, which are of g, load that many parameters.
func New(g *symdiff.Graph, field, denominators, switches []node, params int) *Model {
	m := &Model{Record: lane.New(len(field), params, len(denominators), len(switches))}
	sides := map[node]node{}
	for k, s := range switches {
		if s.Op != symdiff.Equal { // which holds at a single point, or from one event to the next
			sides[s] = g.Load(symdiff.ParamBuffer, params+k)
		}
	}
	held := map[node]node{}
	for _, n := range symdiff.Sorted(slices.Concat(field, denominators, switches)...) {
		args := each(n.Op.Arity(), func(i int) node { return held[n.Args[i]] })
		switch cond, _, _ := g.Choice(n); {
		case len(args) == 0:
			held[n] = n
		case sides[n] != nil:
			held[n] = sides[n]
		case n.Op == symdiff.Abs && sides[cond] != nil:
			held[n] = g.Apply(symdiff.Select, sides[cond], g.Neg(args[0]), args[0])
		case n.Op != symdiff.Select && sides[cond] != nil:
			held[n] = g.Apply(symdiff.Select, sides[cond], args[0], args[1])
		default:
			held[n] = g.Apply(n.Op, args...)
		}
	}
	m.field = each(len(field), func(i int) node { return held[field[i]] })
	for _, n := range symdiff.Sorted(m.field...) {
		if n.Op == symdiff.Sqrt || n.Op == symdiff.Pow {
			m.bases = append(m.bases, n.Args[0])
		}
	}
	m.sparsity = symdiff.Sparsity(m.field, symdiff.StateBuffer)
	if plan := linalg.Plan(m.sparsity, mostEntries); plan != nil && plan.Work <= mostWork {
		m.order = plan.Order()
	}
	m.polynomial = polynomials(g, m.field)
	m.denominators = each(len(denominators), func(k int) node { return held[denominators[k]] })
	m.margins = each(len(switches), func(k int) node {
		switch s := switches[k]; s.Op {
		case symdiff.Equal:
			return g.Const(1)
		case symdiff.Floor:
			above := g.Sub(held[s.Args[0]], sides[s])
			return g.Mul(above, g.Sub(g.Const(1), above))
		default:
			below := g.Sub(held[s.Args[1]], held[s.Args[0]])
			return g.Apply(symdiff.Select, sides[s], below, g.Neg(below))
		}
	})
	return m
}

var catalogue = map[string]struct {
	build func(*builder)
	doc   string
}{
	lane.Aim:      {(*builder).aim, "sets the times of a member's next step, and the errors that it may have."},
	lane.Explicit: {(*builder).explicit, "takes a step of Dormand and Prince's method of order 8."},
	lane.Implicit: {(*builder).implicit, "takes a step of a Rosenbrock method of order 5."},
	lane.Cayley:   {(*builder).cayley, "gives the matrix whose powers grow if a mode does."},
	lane.Square:   {(*builder).square, "squares that matrix twice."},
	lane.Growing:  {(*builder).growing, "shortens a step that does not resolve the mode that grows most."},
	lane.Judge:    {(*builder).judge, "takes or drops a member's step, and sizes the next."},
}

// Cost is about the number of operations in an explicit step of a field that has so many.
func Cost(states, operations int) int { return 13*operations + 190*states }

// Names lists the kernels that the model has.
func (m *Model) Names() []string {
	switch {
	case m.order == nil:
		return lane.Kernels[:lane.Basic]
	case !m.Watched():
		return lane.Kernels[:lane.Basic+1]
	}
	return lane.Kernels
}

// Kernel builds one of them.
func (m *Model) Kernel(name string) *symdiff.Func {
	k := catalogue[name]
	b := &builder{Model: m, Graph: symdiff.NewGraph()}
	b.fn = &symdiff.Func{Name: name, Doc: k.doc, Graph: b.Graph, Buffers: []symdiff.Buffer{{Name: "lane", Size: m.Size}}}
	k.build(b)
	return b.fn
}

// derivatives returns the derivatives of roots by each state and then by time, row after row.
func (m *Model) derivatives(roots []node) []node {
	g := symdiff.NewGraph()
	roots = g.Import(roots, func(s symdiff.Slot) node { return g.Load(s.Buffer, s.Index) })
	width := m.States + 1
	all := slices.Repeat([]node{g.Const(0)}, len(roots)*width)
	for buffer, first := range []int{symdiff.TimeBuffer: m.States, symdiff.StateBuffer: 0} {
		columns := symdiff.Sparsity(roots, buffer)
		for i, row := range g.Jacobian(roots, buffer) {
			for k, slope := range row {
				all[i*width+first+columns[i][k]] = slope
			}
		}
	}
	return all
}
