package symdiff

import "slices"

// Sparsity returns, for each of f, the ascending indices of the buffer by which its
// derivative can be non-zero. It builds no derivative.
func Sparsity(f []*Node, buffer int) [][]int {
	rows := fold(f, func(n *Node, args [3][]int) []int { return support(n, args, buffer) })
	for i, row := range rows {
		rows[i] = append([]int{}, row...) // rows may share memory
	}
	return rows
}

// Jacobian returns the derivatives of f by the numbers of a buffer. Row i is parallel to
// row i of [Sparsity].
func (g *Graph) Jacobian(f []*Node, buffer int) [][]*Node {
	d := g.newDeriver(f, buffer)
	var users [][]int // for each column, its rows
	for i, n := range f {
		for _, j := range d.support[n.ID] {
			for len(users) <= j {
				users = append(users, nil)
			}
			users[j] = append(users[j], i)
		}
	}
	rows := make([][]*Node, len(f))
	for j, column := range users {
		for _, i := range column {
			rows[i] = append(rows[i], d.derive(f[i], j))
		}
	}
	return rows
}

// Diagonal returns the derivative of each f[i] by number i of a buffer, without building
// the rest of the Jacobian.
func (g *Graph) Diagonal(f []*Node, buffer int) []*Node {
	d := g.newDeriver(f, buffer)
	diagonal := make([]*Node, len(f))
	for i, n := range f {
		diagonal[i] = d.derive(n, i)
	}
	return diagonal
}

// deriver differentiates in forward mode, one column at a time, visiting only the nodes
// that depend on that column. Reverse mode would multiply an untaken branch's NaN by zero.
type deriver struct {
	g       *Graph
	support [][]int // by node ID
	last    []derivative
}

type derivative struct {
	column int
	value  *Node
}

func (g *Graph) newDeriver(f []*Node, buffer int) *deriver {
	d := &deriver{g: g, support: make([][]int, g.Len()), last: make([]derivative, g.Len())}
	fold(f, func(n *Node, args [3][]int) []int {
		d.support[n.ID] = support(n, args, buffer)
		return d.support[n.ID]
	})
	return d
}

func (d *deriver) derive(n *Node, column int) *Node {
	g := d.g
	if known := d.last[n.ID]; known.value != nil && known.column == column {
		return known.value
	}
	value := g.Const(0)
	if _, depends := slices.BinarySearch(d.support[n.ID], column); !depends {
		return value
	}
	switch cond, then, otherwise := g.Choice(n); {
	case n.Op == Load:
		value = g.Const(1)
	case n.Op == Abs: // its negated branch is not among the nodes of f
		slope := d.derive(otherwise, column)
		value = g.Apply(Select, cond, g.Neg(slope), slope)
	case cond != nil:
		value = g.Apply(Select, cond, d.derive(then, column), d.derive(otherwise, column))
	default:
		for i, a := range n.Operands() {
			if slope := d.derive(a, column); !slope.Is(0) {
				value = g.Add(value, g.Mul(g.partial(n, i), g.tame(n, i, slope)))
			}
		}
	}
	d.last[n.ID] = derivative{column, value}
	return value
}

// support returns the columns of n from those of its arguments, sharing memory if it can.
func support(n *Node, args [3][]int, buffer int) []int {
	if n.Op == Load && n.Slot.Buffer == buffer {
		return []int{n.Slot.Index}
	}
	var all []int
	for i := range n.Operands() {
		if n.varies(i) {
			all = union(all, args[i])
		}
	}
	return all
}

func union(a, b []int) []int {
	if len(a) < len(b) {
		a, b = b, a
	}
	var merged []int
	rest := a
	for _, x := range b {
		if at, found := slices.BinarySearch(rest, x); !found {
			if merged == nil {
				merged = make([]int, 0, len(a)+len(b))
			}
			merged, rest = append(append(merged, rest[:at]...), x), rest[at:]
		}
	}
	if merged == nil {
		return a
	}
	return append(merged, rest...)
}
