package pilot

import (
	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// The kernel's lanes are those of a vector.
var _ [abi.BatchLanes]float64 = vector{}

// batch evaluates the field at all points of a collocation.
type batch struct {
	caller kernelset.Caller
	times  vector
	params []float64 // in every lane
	y, f   []float64
}

func (b *batch) prepare(m *March) {
	d := len(m.y)
	take := carve(2*d + abi.BatchLanes*len(m.Params) + 1)
	b.y, b.f, b.params = take(d), take(d), take(abi.BatchLanes*len(m.Params)+1)
	b.caller = kernelset.NewCaller(m.Model.Batch.Scratch)
	kernelset.Spread(b.params, m.Params, abi.BatchLanes)
}

// hasBatch reports whether one kernel does that. Otherwise the points take turns.
func hasBatch(m *March) bool { return m.Model.Batch.Run != nil && !m.sliding() }

// eval writes the field at the states, which lie at those shares of a step to end.
func (b *batch) eval(m *March, end float64, shares *vector, states, field []vector) {
	h := end - m.t
	if !hasBatch(m) {
		for n, share := range shares {
			for i := range b.y {
				b.y[i] = states[i][n]
			}
			m.evalWithin(share*h, end-(1-share)*h, b.y, b.f)
			for i, f := range b.f {
				field[i][n] = f
			}
		}
		return
	}
	for n, share := range shares {
		b.times[n] = m.origin + (end - (1-share)*h)
	}
	b.caller.Bind(0, &b.times[0], 0)
	b.caller.Bind(1, &states[0][0], 0)
	b.caller.Bind(2, &b.params[0], 0)
	b.caller.Bind(3, &field[0][0], 0)
	b.caller.Repeat(m.Model.Batch, 1)
}
