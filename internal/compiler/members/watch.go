package members

import (
	"slices"

	"github.com/pnodegen/pnodegen/internal/ir/lane"
	"github.com/pnodegen/pnodegen/symdiff"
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
			if !b.polynomial[i] {
				lowest = b.min(b.onItsSide(i, y), lowest)
			}
		}
		for k, after := range b.at(b.denominators, b.get(b.End()), next) {
			lowest = b.min(b.Mul(b.Mul(b.get(b.Watches+k), before[k]), b.Sub(after, b.times(closest, before[k]))), lowest)
		}
	}
	return b.negative(lowest)
}

// leavesZero returns whether the pilot's step takes the base of a root or a power away from zero. Halving
// such a step hardly helps, and no estimate sees its error, so it must be next to nothing.
func (b *builder) leavesZero() node {
	leaves, after := b.Const(0), b.at(b.bases, b.get(b.End()), b.vector(b.Y(lane.PilotEnd)))
	for k, before := range b.at(b.bases, b.get(b.T()), b.vector(b.Y(lane.Pilot))) {
		leaves = b.either(leaves, b.less(b.abs(before), b.times(0x1p-30, b.finite(b.abs(after[k]), 0))))
	}
	return leaves
}

// onItsSide is negative if state i has plainly changed its sign at y.
func (b *builder) onItsSide(i int, y node) node {
	return b.Add(b.Mul(b.get(b.Signs+i), y), b.times(lane.Clear, b.get(b.Floors+i)))
}

// polynomials marks the roots that are polynomials in the states. They hide nothing near zero.
func polynomials(g *symdiff.Graph, roots []node) []bool {
	moves, bent := make([]bool, g.Len()), make([]bool, g.Len())
	for _, n := range symdiff.Sorted(roots...) {
		moves[n.ID] = n.Op == symdiff.Load && n.Slot.Buffer == symdiff.StateBuffer
		for k, a := range n.Operands() {
			plain := slices.Contains([]symdiff.Op{symdiff.Add, symdiff.Sub, symdiff.Mul, symdiff.Neg}, n.Op) || n.Op == symdiff.Div && k == 0
			moves[n.ID], bent[n.ID] = moves[n.ID] || moves[a.ID], bent[n.ID] || bent[a.ID] || moves[a.ID] && !plain
		}
	}
	marks := make([]bool, len(roots))
	for i, n := range roots {
		marks[i] = !bent[n.ID]
	}
	return marks
}

// near stores the margins, and returns whether one of them may turn negative within the pilot's step. The
// surprise is above 1 if the step is too long to tell, and goes as its fourth power.
func (b *builder) near() (near, surprise node) {
	const foreseen = 0.05 // the share of a margin by which a cubic may miss it
	near, surprise, d := b.Const(0), b.Const(0), b.States
	if b.Switches == 0 {
		return near, surprise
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
		grace := b.Mul(b.get(b.Grace), b.abs(rates[2][k]))
		// If the ends do not foretell the middle, the margin is quicker than the step.
		value := b.Sub(b.Add(b.times(0.5, b.Add(m[0], m[2])), b.times(0.75, b.Sub(r[0], r[2]))), m[1])
		slope := b.Sub(b.times(0.25, b.Sub(b.Sub(m[2], m[0]), b.Add(r[0], r[2]))), r[1])
		room := b.Add(b.times(foreseen, b.Add(b.abs(m[1]), b.times(0.1, b.abs(b.Add(m[0], m[2]))))), b.Add(grace, b.Const(lane.Tiny)))
		own := b.finite(b.Div(b.Add(b.abs(value), b.abs(slope)), room), failed)
		near, surprise = b.either(near, b.negative(b.min(b.finite(b.Add(lowest, grace), -1), b.Sub(b.Const(1), own)))), b.max(surprise, own)
	}
	return near, surprise
}
