package symdiff

import "slices"

// Sparsity returns, for each of f, the ascending indices of the buffer by which its
// derivative can be non-zero. It builds no derivative.
func Sparsity(f []*Node, buffer int) [][]int {
	rows := pattern(f, buffer, union)
	for i, row := range rows {
		rows[i] = append([]int{}, row...) // rows may share memory
	}
	return rows
}

// Envelope is [Sparsity], except that a row of over 256 indices may list up to 16 times as many.
// It takes linear time where all depend on one long sum. Its rows share memory: do not change them.
func Envelope(f []*Node, buffer int) [][]int { return pattern(f, buffer, hull) }

// Jacobian returns the derivatives of f by the numbers of a buffer. Row i is parallel to
// row i of [Sparsity].
func (g *Graph) Jacobian(f []*Node, buffer int) [][]*Node {
	d := g.newDeriver(f, buffer, union)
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
	d := g.newDeriver(f, buffer, hull)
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
	low, high int32 // the node's columns lie in this range, which spares most looks at them
	gaps      bool
	column    int32
	value     *Node
}

func (g *Graph) newDeriver(f []*Node, buffer int, join func(a, b []int) []int) *deriver {
	d := &deriver{g: g, support: make([][]int, g.Len()), last: make([]derivative, g.Len())}
	fold(f, func(n *Node, args [3][]int) []int {
		columns := support(n, args, buffer, join)
		if d.support[n.ID] = columns; len(columns) > 0 {
			low, high := columns[0], columns[len(columns)-1]+1
			d.last[n.ID] = derivative{low: int32(low), high: int32(high), gaps: high-low > len(columns)}
		}
		return columns
	})
	return d
}

func (d *deriver) depends(n *Node, column int) bool {
	known := &d.last[n.ID]
	if within := int(known.low) <= column && column < int(known.high); !within || !known.gaps {
		return within
	}
	_, found := slices.BinarySearch(d.support[n.ID], column)
	return found
}

func (d *deriver) derive(n *Node, column int) *Node {
	g := d.g
	value := g.Const(0)
	if !d.depends(n, column) {
		return value
	}
	known := &d.last[n.ID]
	if known.value != nil && int(known.column) == column {
		return known.value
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
	known.column, known.value = int32(column), value
	return value
}
