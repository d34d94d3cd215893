package members

import (
	"github.com/pnodegen/pnodegen/internal/ir/lane"
	"github.com/pnodegen/pnodegen/symdiff"
)

// The buffers of a step. A step makes no comparison, since that would keep the products before
// it from being fused.
const (
	fromBuffer = iota
	toBuffer
	rulesBuffer
)

// failed is the excess of a step that meets a number which is not finite.
const failed = 1e100

// step is what both methods start from.
type step struct {
	*builder
	t, end, h node
	y, f      []node
}

func (b *builder) newStep() step {
	b.fn.Buffers = []symdiff.Buffer{{Name: "from", Size: b.Slot.Size}, {Name: "to", Size: b.Slot.Size}, {Name: "rules", Size: b.Rules}}
	b.record = rulesBuffer
	s := step{builder: b, t: b.Load(fromBuffer, b.Slot.From), end: b.Load(fromBuffer, b.Slot.To)}
	s.h, s.y = b.Sub(s.end, s.t), each(b.States, func(i int) node { return b.Load(fromBuffer, b.Slot.Y+i) })
	s.f = b.at(b.field, s.t, s.y)
	return s
}

// slope evaluates the field at a share of the step. The end is met exactly, since a switch in
// time may lie just past it.
func (s step) slope(share float64, y []node) []node {
	if share == 1 {
		return s.at(s.field, s.end, y)
	}
	return s.at(s.field, s.Add(s.t, s.times(share, s.h)), y)
}

// weights returns the inverse of the error that each state may have.
func (s step) weights(next []node) []node {
	return each(s.States, func(i int) node { return s.Div(s.Const(1), s.allowed(i, s.max(s.abs(s.y[i]), s.abs(next[i])))) })
}

// allowed is the error that a step may give state i at that size.
func (b *builder) allowed(i int, size node) node {
	return b.Add(b.get(b.Floors+i), b.Mul(b.get(b.RTol), size))
}

// squares returns the sum of the weighted squares. It is never zero.
func (s step) squares(weights []node, value func(i int) node) node {
	sum := s.Const(lane.Tiny)
	for i, weight := range weights {
		v := s.Mul(value(i), weight)
		sum = s.Add(sum, s.Mul(v, v))
	}
	return sum
}

// finish stores the step. It has failed unless check is finite too.
func (s step) finish(next, slope, errors []node, excess, misfit, check node) {
	s.store(toBuffer, s.Slot.Y, next...)
	s.store(toBuffer, s.Slot.Errors, errors...)
	s.store(toBuffer, s.Slot.Excess, s.finite(s.Add(excess, s.Sub(check, check)), failed))
	s.store(toBuffer, s.Slot.Misfit, misfit)
	if s.Switches > 0 {
		s.store(toBuffer, s.Slot.Slopes, append(s.f, slope...)...)
	}
}
