package symdiff

import (
	"math"
	"slices"
)

// tinyBase is where the powers in a seventh derivative come near to overflow.
const tinyBase = 1e-40

// partial returns the derivative of n by its argument i, for an operation that is not a
// choice. Jacobians and Taylor coefficients both rest on these rules.
//
// Where a root or a power has an infinite slope, at a base of zero, the slope is taken as 0.
// That keeps x*sqrt(x) and sqrt(x^2+y^2)*x right there, where infinity would give NaN.
func (g *Graph) partial(n *Node, i int) *Node {
	a, b := n.Args[0], n.Args[1]
	zero, one := g.Const(0), g.Const(1)
	inverse := func(x *Node) *Node { return g.Div(one, x) }
	square := func(x *Node) *Node { return g.Mul(x, x) }
	if !n.varies(i) {
		return zero
	}
	switch n.Op {
	case Add:
		return one
	case Sub:
		return g.Const(float64(1 - 2*i))
	case Neg:
		return g.Const(-1)
	case Mul:
		return n.Args[1-i]
	case Div:
		if i == 0 {
			return inverse(b)
		}
		return g.Neg(g.Mul(n, inverse(b)))
	case Sqrt:
		return g.Apply(Select, n, g.Div(g.Const(0.5), n), zero)
	case Rsqrt:
		return g.Div(g.Mul(g.Const(-0.5), n), a)
	case Pow:
		if i == 1 {
			return g.Apply(Select, n, g.Mul(n, g.Apply(Log, a)), zero)
		}
		// b * a^(b-1), with the power made harmless where it could overflow against a weight of 0.
		weight := g.Apply(Select, a, b, g.Apply(Select, g.Apply(Less, b, one), zero, b))
		safe := g.Apply(Select, weight, one, g.Apply(Less, g.Const(tinyBase), g.Apply(Abs, a)))
		return g.Mul(weight, g.Apply(Pow, a, g.Apply(Select, safe, g.Sub(b, one), zero)))
	case Exp:
		return n
	case Expm1:
		return g.Apply(Exp, a)
	case Log:
		return inverse(a)
	case Log1p:
		return inverse(g.Add(one, a))
	case Sin:
		return g.Apply(Cos, a)
	case Cos:
		return g.Neg(g.Apply(Sin, a))
	case Tan:
		return g.Add(one, square(n))
	case Asin:
		return g.Mul(g.Const(2), g.partial(g.root(g.Mul(g.Sub(one, a), g.Add(one, a))), 0))
	case Acos:
		return g.Neg(g.partial(&Node{Op: Asin, Args: n.Args}, 0))
	case Atan:
		return inverse(g.Add(one, square(a)))
	case Atan2:
		radius := g.Add(square(a), square(b))
		return g.Apply(Select, radius, g.Div([]*Node{b, g.Neg(a)}[i], radius), zero)
	case Sinh:
		return g.Apply(Cosh, a)
	case Cosh:
		return g.Apply(Sinh, a)
	case Tanh:
		return g.Sub(one, square(n))
	case Asinh:
		return inverse(g.root(g.Add(square(a), one)))
	case Acosh:
		return g.Mul(g.Const(2), g.partial(g.root(g.Mul(g.Sub(a, one), g.Add(a, one))), 0))
	case Atanh:
		return inverse(g.Mul(g.Sub(one, a), g.Add(one, a)))
	case Erf:
		return g.Mul(g.Const(2/math.SqrtPi), g.Apply(Exp, g.Neg(square(a))))
	case Erfc:
		return g.Neg(g.partial(&Node{Op: Erf, Args: n.Args}, 0))
	case Lgamma:
		return g.Apply(Polygamma, zero, a)
	case Polygamma:
		return g.Apply(Polygamma, g.Add(a, one), b)
	case BesselJ, BesselY, BesselI:
		below, above := g.Apply(n.Op, g.shiftOrder(a, -1), b), g.Apply(n.Op, g.shiftOrder(a, 1), b)
		if n.Op != BesselI {
			above = g.Neg(above)
		}
		return g.Mul(g.Const(0.5), g.Add(below, above))
	}
	panic("symdiff: no derivative for " + n.Op.String())
}

// varies reports whether argument i can add to the derivative of n.
func (n *Node) varies(i int) bool {
	switch n.Op {
	case Less, LessEq, Equal, Floor:
		return false
	case Select, Polygamma, BesselJ, BesselY, BesselI:
		return i > 0
	}
	return true
}

// Choice writes a Select, Abs, Min or Max as "then if cond is not 0, else otherwise".
// For any other node, cond is nil.
func (g *Graph) Choice(n *Node) (cond, then, otherwise *Node) {
	a, b := n.Args[0], n.Args[1]
	switch n.Op {
	case Select:
		return a, b, n.Args[2]
	case Abs:
		return g.Apply(Less, a, g.Const(0)), g.Neg(a), a
	case Min:
		return g.Apply(Less, a, b), a, b
	case Max:
		return g.Apply(Less, b, a), a, b
	}
	return nil, nil, nil
}

func (g *Graph) root(a *Node) *Node { return g.Apply(Sqrt, a) }

// ifFinite returns a if that is finite, and else b.
func (g *Graph) ifFinite(a, b *Node) *Node { return g.Apply(Select, g.Sub(a, a), b, a) }

// tame returns a derivative of n's argument i, or 0 where that argument is a divisor and has
// overflowed: a steep sigmoid 1/(1+exp(-x)) is finite and flat there.
func (g *Graph) tame(n *Node, i int, slope *Node) *Node {
	if n.Op == Div && i == 1 && explodes(n.Args[1], 4) {
		return g.ifFinite(slope, g.Const(0))
	}
	return slope
}

// explodes reports whether n can be infinite at ordinary inputs, looking depth levels down.
func explodes(n *Node, depth int) bool {
	switch n.Op {
	case Exp, Expm1, Sinh, Cosh, Pow:
		return true
	case Add, Sub, Mul, Div, Neg:
		if d := n.Args[1]; n.Op == Div && d.Op == Load && d.Slot.Buffer != ParamBuffer {
			return true
		}
		return depth > 0 && slices.ContainsFunc(n.Operands(), func(a *Node) bool { return explodes(a, depth-1) })
	}
	return false
}

// shiftOrder returns a Bessel function's order without its fraction, plus by. Orders reached
// by different paths are one node, or the derivatives would double in size at each level.
func (g *Graph) shiftOrder(order *Node, by float64) *Node {
	if order.Op == Add {
		for i, c := range order.Operands() {
			if whole := order.Args[1-i]; whole.Op == Floor && c.Op == Const && c.Value == math.Floor(c.Value) {
				return g.Add(whole, g.Const(c.Value+by))
			}
		}
	}
	if order.Op != Floor {
		ceiling := g.Neg(g.Apply(Floor, g.Neg(order)))
		order = g.Apply(Floor, g.Apply(Select, g.Apply(Less, order, g.Const(0)), ceiling, order))
	}
	return g.Add(order, g.Const(by))
}
