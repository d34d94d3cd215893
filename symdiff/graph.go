package symdiff

// Node is one value in a Graph. Nodes are immutable, and equal expressions are one node.
type Node struct {
	Op    Op
	ID    int      // dense, in order of creation: arguments come before their users
	Args  [3]*Node // the first Op.Arity() are set
	Value float64  // of a Const
	Slot  Slot     // of a Load
}

// Slot names one number in one of a function's buffers.
type Slot struct{ Buffer, Index int }

// Operands returns the node's arguments.
func (n *Node) Operands() []*Node { return n.Args[:n.Op.Arity()] }

// Is reports whether the node is the constant v.
func (n *Node) Is(v float64) bool { return n.Op == Const && n.Value == v }

// Graph owns nodes and simplifies them as they are made. It is not safe for concurrent use.
type Graph struct {
	nodes  nodeSet
	digits [2]*Node // the constants 0 and 1, which derivatives ask for at every turn
}

// NewGraph returns an empty graph.
func NewGraph() *Graph { return &Graph{} }

// Len is the number of nodes, and so a bound on their IDs.
func (g *Graph) Len() int { return g.nodes.count }

// Const returns the constant v.
func (g *Graph) Const(v float64) *Node {
	if v != 0 && v != 1 {
		return g.nodes.intern(&Node{Op: Const, Value: v})
	}
	digit := int(v) // one zero, whatever its sign
	if g.digits[digit] == nil {
		g.digits[digit] = g.nodes.intern(&Node{Op: Const, Value: float64(digit)})
	}
	return g.digits[digit]
}

// Load returns the number at an index of a buffer.
func (g *Graph) Load(buffer, index int) *Node {
	return g.nodes.intern(&Node{Op: Load, Slot: Slot{buffer, index}})
}

// Apply returns op applied to args, simplified.
func (g *Graph) Apply(op Op, args ...*Node) *Node {
	if len(args) != op.Arity() {
		panic("symdiff: wrong number of arguments for " + op.String())
	}
	n := Node{Op: op}
	copy(n.Args[:], args)
	if s := g.simplify(op, n.Args); s != nil {
		return s
	}
	if (op == Add || op == Mul) && n.Args[0].ID > n.Args[1].ID {
		n.Args[0], n.Args[1] = n.Args[1], n.Args[0]
	}
	return g.nodes.intern(&n)
}

// Add returns a + b.
func (g *Graph) Add(a, b *Node) *Node { return g.Apply(Add, a, b) }

// Sub returns a - b.
func (g *Graph) Sub(a, b *Node) *Node { return g.Apply(Sub, a, b) }

// Mul returns a * b.
func (g *Graph) Mul(a, b *Node) *Node { return g.Apply(Mul, a, b) }

// Div returns a / b.
func (g *Graph) Div(a, b *Node) *Node { return g.Apply(Div, a, b) }

// Neg returns -a.
func (g *Graph) Neg(a *Node) *Node { return g.Apply(Neg, a) }

// Sorted returns the nodes that roots depend on, roots included, in order of creation.
func Sorted(roots ...*Node) []*Node {
	last := -1
	for _, r := range roots {
		last = max(last, r.ID)
	}
	live := make([]*Node, last+1)
	for _, r := range roots {
		live[r.ID] = r
	}
	first := len(live)
	for id := last; id >= 0; id-- {
		if n := live[id]; n != nil {
			for _, a := range n.Operands() {
				live[a.ID] = a
			}
			first--
			live[first] = n
		}
	}
	return live[first:]
}

// Import rebuilds roots, which may belong to another graph, in g with every Load replaced.
func (g *Graph) Import(roots []*Node, load func(Slot) *Node) []*Node {
	return fold(roots, func(n *Node, args [3]*Node) *Node {
		switch n.Op {
		case Const:
			return g.Const(n.Value)
		case Load:
			return load(n.Slot)
		}
		return g.Apply(n.Op, args[:n.Op.Arity()]...)
	})
}

// Copy returns a new graph with what the roots, all of one graph, depend on, and their images there.
// It is quicker than Import, since there is nothing to simplify or look up.
func Copy(roots []*Node) (*Graph, []*Node) {
	g := NewGraph()
	return g, fold(roots, func(n *Node, args [3]*Node) *Node {
		return g.nodes.push(&Node{Op: n.Op, Args: args, Value: n.Value, Slot: n.Slot})
	})
}

// Eval computes roots once. It is the plain reference that back ends are tested against.
func Eval(roots []*Node, load func(Slot) float64) []float64 {
	return fold(roots, func(n *Node, args [3]float64) float64 {
		switch n.Op {
		case Const:
			return n.Value
		case Load:
			return load(n.Slot)
		}
		return n.Op.Eval(args[0], args[1], args[2])
	})
}

// fold computes a value for each root from the values of its arguments.
func fold[T any](roots []*Node, visit func(n *Node, args [3]T) T) []T {
	nodes := Sorted(roots...)
	if len(nodes) == 0 {
		return nil
	}
	values := make([]T, nodes[len(nodes)-1].ID+1)
	for _, n := range nodes {
		var args [3]T
		for i, a := range n.Operands() {
			args[i] = values[a.ID]
		}
		values[n.ID] = visit(n, args)
	}
	out := make([]T, len(roots))
	for i, r := range roots {
		out[i] = values[r.ID]
	}
	return out
}
