package members

import (
	"math"

	"github.com/pnodegen/pnodegen/symdiff"
)

type node = *symdiff.Node

// builder writes one kernel. A condition is a node that is 1 or 0.
type builder struct {
	*Model
	*symdiff.Graph
	fn     *symdiff.Func
	record int // the buffer that starts where the record does
}

func each(n int, f func(i int) node) []node {
	all := make([]node, n)
	for i := range all {
		all[i] = f(i)
	}
	return all
}

func (b *builder) get(offset int) node { return b.Load(b.record, offset) }

// vector loads a number for each state.
func (b *builder) vector(offset int) []node {
	return each(b.States, func(i int) node { return b.get(offset + i) })
}

func (b *builder) set(offset int, values ...node) { b.store(b.record, offset, values...) }

func (b *builder) store(buffer, offset int, values ...node) {
	for i, v := range values {
		b.fn.Stores = append(b.fn.Stores, symdiff.Store{Slot: symdiff.Slot{Buffer: buffer, Index: offset + i}, Value: v})
	}
}

// at evaluates nodes of the model.
func (b *builder) at(roots []node, t node, y []node) []node {
	return b.Import(roots, func(s symdiff.Slot) node {
		switch s.Buffer {
		case symdiff.TimeBuffer:
			return t
		case symdiff.StateBuffer:
			return y[s.Index]
		}
		return b.get(b.Params + s.Index)
	})
}

func (b *builder) abs(x node) node           { return b.Apply(symdiff.Abs, x) }
func (b *builder) rsqrt(x node) node         { return b.Apply(symdiff.Rsqrt, x) }
func (b *builder) min(x, y node) node        { return b.Apply(symdiff.Min, x, y) }
func (b *builder) max(x, y node) node        { return b.Apply(symdiff.Max, x, y) }
func (b *builder) less(x, y node) node       { return b.Apply(symdiff.Less, x, y) }
func (b *builder) negative(x node) node      { return b.less(x, b.Const(0)) }
func (b *builder) pick(c, yes, no node) node { return b.Apply(symdiff.Select, c, yes, no) }

func (b *builder) times(factor float64, x node) node { return b.Mul(b.Const(factor), x) }

// either is true if one of the two is.
func (b *builder) either(some, condition node) node { return b.pick(condition, b.Const(1), some) }

// finite returns x if it is finite, and else the fallback.
func (b *builder) finite(x node, fallback float64) node {
	if x.Op == symdiff.Const && math.Abs(x.Value) <= math.MaxFloat64 {
		return x
	}
	return b.pick(b.Apply(symdiff.LessEq, b.abs(x), b.Const(math.MaxFloat64)), x, b.Const(fallback))
}

// combine adds state i of each of the vectors, with those weights, to sum.
func (b *builder) combine(sum node, weights []float64, vectors [][]node, i int) node {
	for k, v := range vectors[:min(len(vectors), len(weights))] {
		sum = b.Add(sum, b.times(weights[k], v[i]))
	}
	return sum
}

// largest returns the largest of values that are not negative. It pairs them, to shorten the wait.
func (b *builder) largest(values []node) node {
	if len(values) == 1 {
		return values[0]
	}
	return b.max(b.largest(values[:len(values)/2]), b.largest(values[len(values)/2:]))
}
