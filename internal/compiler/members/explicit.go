package members

import "github.com/pnodegen/pnodegen/internal/ir/tableau"

const (
	// explicitError is about the step's error over its estimate.
	explicitError = 0.2
	// In units of the fastest time scale, an explicit step is held back by its stability from
	// stiffReach on, and amplifies that mode from unstableReach on.
	stiffReach, unstableReach = 3, 6
)

func (b *builder) explicit() {
	s := b.newStep()
	// Each slope is kept less the first. The large weights then multiply small numbers.
	var slopes [][]node
	var last, next, slope []node
	for stage := 1; stage <= tableau.End; stage++ {
		share, weights := tableau.Times[stage], tableau.Rows[stage][1:]
		last, next = next, each(b.States, func(i int) node {
			return b.Add(s.y[i], b.Mul(s.h, b.combine(b.times(share, s.f[i]), weights, slopes, i)))
		})
		slope = s.slope(share, next)
		slopes = append(slopes, each(b.States, func(i int) node { return b.Sub(slope[i], s.f[i]) }))
	}
	weights := s.weights(next)
	estimate := func(embedded *tableau.Weights) []node {
		return each(b.States, func(i int) node { return b.Mul(s.h, b.combine(b.Const(0), embedded[1:], slopes, i)) })
	}
	fifth, third := estimate(&tableau.Error5), estimate(&tableau.Error3)

	// The last two stages are at one time, so they sample the Jacobian.
	differ := s.squares(weights, func(i int) node { return b.Mul(s.h, b.Sub(slopes[tableau.End-1][i], slopes[tableau.End-2][i])) })
	reach := b.Div(differ, s.squares(weights, func(i int) node { return b.Sub(next[i], last[i]) }))

	// The estimate of order 3 is of the smooth part, and would mask a mode that grows.
	trust := b.min(b.max(b.Sub(b.Const(unstableReach*unstableReach+1), reach), b.Const(0)), b.Const(1))
	fine, rough := s.squares(weights, func(i int) node { return fifth[i] }), s.squares(weights, func(i int) node { return third[i] })
	shrink := b.Div(fine, b.Add(fine, b.Mul(b.times(0.01, trust), rough)))
	root := b.Mul(b.times(explicitError, shrink), b.rsqrt(b.max(shrink, b.Const(1e-30))))
	errors := each(b.States, func(i int) node { return b.Mul(root, b.abs(fifth[i])) })
	s.finish(next, slope, errors, b.Mul(fine, shrink), b.times(1./(stiffReach*stiffReach), reach), differ)
}
