package symdiff

// choose expands a Select, Abs, Min or Max in the branch that the solution moves into.
func (s *series) choose(t term) *Node {
	g := s.g
	cond, then, otherwise := g.Choice(t.node)
	a, b := s.part(t, then, t.k), s.part(t, otherwise, t.k)
	here := g.Apply(Select, cond, a, b)
	if a == b || cond.Op != Less && cond.Op != LessEq { // an equality guards a single point, such as 0/0
		return here
	}
	guard := g.Sub(cond.Args[0], cond.Args[1])
	lead := s.leading(t, guard)
	if lead == guard {
		return here
	}
	ahead := g.Apply(Select, g.Apply(cond.Op, lead, g.Const(0)), a, b)
	if t.node.Op != Select {
		return ahead
	}
	// The guard may be there to keep the other branch, such as x*log(x), from this very point.
	return g.ifFinite(ahead, here)
}

// leading returns a number with the sign that n is about to have: its first non-zero
// coefficient up to the degree of t. Until that one, both sides of a kink agree.
func (s *series) leading(t term, n *Node) *Node {
	lead := n
	for k := 1; k <= t.k; k++ {
		c := s.part(t, n, k)
		if k%2 == 1 {
			c = s.g.Mul(s.direction, c)
		}
		if !c.Is(0) {
			lead = s.g.Apply(Select, lead, lead, c)
		}
	}
	return lead
}

// rootAtRest returns coefficient k of n = sqrt(u) where u and u' are zero, as for the speed
// of a body at rest. There n*n = u gives it from coefficient k+1 of u, which at a minimum
// of u does not depend on the states' coefficients of that degree.
func (s *series) rootAtRest(n *Node, k int) *Node {
	g := s.g
	next := s.get(term{n.Args[0], k + 1, true})
	if k == 1 {
		return g.Mul(s.direction, g.root(g.Apply(Max, next, g.Const(0))))
	}
	inner := s.convolve(2, k-1, func(j int) *Node { return g.Mul(s.at(n, j), s.at(n, k+1-j)) }, true)
	first := s.at(n, 1)
	return g.Apply(Select, first, g.Div(g.Sub(next, inner), g.Add(first, first)), g.Const(0))
}
