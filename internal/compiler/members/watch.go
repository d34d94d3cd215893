package members

import (
	"slices"

	"github.com/pnodegen/pnodegen/internal/ir/lane"
)

// closest is the share of a denominator that a step must leave. No estimate sees the error of one
// that ends right before a pole.
const closest = 1. / 8

// barred returns whether a copy's step changes a sign that is watched. Error control misses such a
// step when the field looks alike on the two sides, as c/(1e-12 + c) does.
func (b *builder) barred() node {
	lowest, before := b.Const(0), b.at(b.denominators, b.get(b.T()), b.vector(b.Y(lane.Pilot)))
	for _, slot := range lane.Ends {
		next := b.vector(b.Y(slot))
		// Min passes over a first argument that is NaN.
		for i, y := range next {
			lowest = b.min(b.Add(b.Mul(b.get(b.Signs+i), y), b.times(lane.Clear, b.get(b.Floors+i))), lowest)
		}
		for k, after := range b.at(b.denominators, b.get(b.End()), next) {
			lowest = b.min(b.Mul(b.Mul(b.get(b.Watches+k), before[k]), b.Sub(after, b.times(closest, before[k]))), lowest)
		}
	}
	return b.negative(lowest)
}

// near stores the margins, and returns whether one of them may turn negative within the pilot's step.
func (b *builder) near() node {
	near, d := b.Const(0), b.States
	if b.Switches == 0 {
		return near
	}
	slopes := b.derivatives(b.margins)
	var margins, rates [3][]node
	for p, point := range [3]struct{ t, y, f int }{
		{b.T(), b.Y(lane.Pilot), b.At(lane.Middle) + b.Slot.Slopes},
		{b.At(lane.Pilot) + b.Slot.To, b.Y(lane.Middle), b.At(lane.PilotEnd) + b.Slot.Slopes},
		{b.End(), b.Y(lane.PilotEnd), b.At(lane.PilotEnd) + b.Slot.Slopes + d},
	} {
		t, y, f := b.get(point.t), b.vector(point.y), append(b.vector(point.f), b.Const(1))
		margins[p] = b.at(b.margins, t, y)
		for row := range slices.Chunk(b.at(slopes, t, y), d+1) {
			rate := b.Const(0)
			for i, slope := range row {
				rate = b.Add(rate, b.Mul(slope, f[i]))
			}
			rates[p] = append(rates[p], rate)
		}
	}
	sixth := b.times(1./6, b.Sub(b.get(b.End()), b.get(b.T())))
	for k := range b.Switches {
		m := each(3, func(p int) node { return margins[p][k] })
		r := each(3, func(p int) node { return b.Mul(sixth, rates[p][k]) })
		b.set(b.Margins+6*k, m[0], rates[0][k], m[1], rates[1][k], m[2], rates[2][k])

		// On each half, the cubic lies within its Bézier points.
		lowest := b.min(b.min(b.Add(m[0], r[0]), b.Sub(m[1], b.abs(r[1]))), b.min(b.Sub(m[2], r[2]), m[2]))
		lowest = b.Add(lowest, b.Mul(b.get(b.Grace), b.abs(rates[2][k])))
		// If the ends do not foretell the middle, the margin is quicker than the step.
		foretold := b.Add(b.times(0.5, b.Add(m[0], m[2])), b.times(0.75, b.Sub(r[0], r[2])))
		surprise := b.Sub(b.times(0.25, b.max(m[1], b.max(m[0], m[2]))), b.abs(b.Sub(foretold, m[1])))
		near = b.either(near, b.negative(b.finite(b.min(b.Add(surprise, b.Mul(b.get(b.Grace), b.abs(rates[2][k]))), lowest), -1)))
	}
	return near
}
