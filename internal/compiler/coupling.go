package compiler

import (
	"slices"

	"github.com/pnodegen/pnodegen/symdiff"
)

// An intermediate becomes an unknown of its own if it depends on at least leastInputs unknowns, and
// that saves leastSaving entries of the Jacobian. Counting stops at manyTies.
const leastInputs, leastSaving, manyTies = 8, 64, 64

// lifted is the field with its shared intermediates as further states.
type lifted struct {
	shared  []*symdiff.Node // in the model's graph, each after those that it depends on
	rows    []*symdiff.Node // the field, and then each intermediate's formula less its state
	pattern [][]int
}

// Coupling returns the pattern for abi.Model.Coupling.
func (p *Program) Coupling() [][]int { return p.lifted().pattern }

// Jacobian returns the function for abi.Model.Jacobian.
func (p *Program) Jacobian() *symdiff.Func {
	l, d := p.lifted(), len(p.field)
	g, rows := fresh(l.rows)
	entries := slices.Concat(g.Jacobian(rows, symdiff.StateBuffer)...)
	if len(l.shared) > 0 {
		g, rows = fresh(l.shared)
		entries = g.Import(entries, func(s symdiff.Slot) *symdiff.Node {
			if s.Buffer == symdiff.StateBuffer && s.Index >= d {
				return rows[s.Index-d]
			}
			return g.Load(s.Buffer, s.Index)
		})
	}
	if len(entries) == 0 {
		entries = append(entries, g.Const(0))
	}
	return function("jacobian", "writes the Jacobian, with shared intermediates as unknowns.", g, entries, p.inputs()...)
}

func (p *Program) lift() *lifted {
	d := len(p.field)
	l := &lifted{rows: p.field, pattern: p.Sparsity}
	if !slices.ContainsFunc(p.Sparsity, func(row []int) bool { return len(row) >= leastInputs }) {
		return l
	}
	if l.shared = findShared(p.field); len(l.shared) == 0 {
		l.pattern = symdiff.Sparsity(p.field, symdiff.StateBuffer)
		return l
	}
	g, ties := symdiff.NewGraph(), []*symdiff.Node(nil)
	field := rewrite(p.field, func(n *symdiff.Node, args []*symdiff.Node) *symdiff.Node {
		image := copyNode(g, n, args)
		if k := len(ties); k < len(l.shared) && n == l.shared[k] {
			own := g.Load(symdiff.StateBuffer, d+k)
			ties, image = append(ties, g.Sub(image, own)), own
		}
		return image
	})
	l.rows = slices.Concat(field, ties)
	l.pattern = symdiff.Sparsity(l.rows, symdiff.StateBuffer)
	return l
}

// findShared returns the intermediates through which many rows depend on many states, in order.
func findShared(field []*symdiff.Node) (shared []*symdiff.Node) {
	nodes := symdiff.Sorted(field...)
	type ties struct {
		users        int
		rows, inputs []int // some of those that depend on it, and of the unknowns that it depends on
	}
	all := make([]ties, nodes[len(nodes)-1].ID+1)
	use := func(n *symdiff.Node, rows []int) {
		all[n.ID].users, all[n.ID].rows = all[n.ID].users+1, someOf(all[n.ID].rows, rows)
	}
	for i, n := range field {
		use(n, []int{i})
	}
	for _, n := range slices.Backward(nodes) {
		for _, a := range n.Operands() {
			if a.Op.Arity() > 0 {
				use(a, all[n.ID].rows)
			}
		}
	}
	for _, n := range nodes {
		t := &all[n.ID]
		for _, a := range n.Operands() {
			t.inputs = someOf(t.inputs, all[a.ID].inputs)
		}
		switch in, out := len(t.inputs), len(t.rows); {
		case n.Op == symdiff.Load && n.Slot.Buffer == symdiff.StateBuffer:
			t.inputs = []int{n.Slot.Index}
		case t.users > 1 && in >= leastInputs && in*out >= 2*(in+out)+leastSaving:
			t.inputs, shared = []int{len(field) + len(shared)}, append(shared, n)
		}
	}
	return shared
}

// someOf returns the union of two sets, or manyTies of its members. It may share memory with them.
func someOf(a, b []int) []int {
	if len(a) < len(b) {
		a, b = b, a
	}
	a = slices.Clip(a)
	for _, x := range b {
		if len(a) == manyTies {
			break
		}
		if !slices.Contains(a, x) {
			a = append(a, x)
		}
	}
	return a
}
