package pilot

import (
	"math"
)

const (
	epsilon = 0x1p-52
	// manyVanishing is the count from which such states are taken for a profile; see tail.
	manyVanishing = 64
	// Among manySwinging states one is always passing zero, where it would feel the errors of all the
	// others. So in a hasty march, one that has changed its sign counts as at least swingShare of its peak.
	manySwinging, swingShare = 16, 0.2
)

// budget says how much error each state may have on a step.
//
// An absolute tolerance loses a state that falls below it, which is harmless unless the state
// can grow back from what is left. So the states that can all vanish together, such as the
// exposed and the infected of an epidemic, are held to the relative tolerance alone for as
// long as they keep their sign.
type budget struct {
	underflow
	rtol  float64
	floor []float64 // the error that is allowed whatever the state's size
	limit []float64 // the most that is allowed, near a pole
	noise []float64 // what rounding in the field is known to add to a step
	peak  []float64 // each state's largest size
	size  []float64 // what rtol multiplies, unless the step ends higher

	vanishes []bool // whether the state is one of those, and has kept its sign
	relative []bool // whether it has also been large enough to have digits worth keeping
	turned   []bool // whether the state has changed its sign while it was well above its floor
	dip      float64
	probe    []float64
}

func (b *budget) prepare(m *March) {
	d := len(m.y)
	take := carve(8 * d)
	b.floor, b.limit, b.noise, b.peak, b.size, b.probe = take(d), take(d), take(d), take(d), take(d), take(3*d)
	b.vanishes, b.relative, b.dip = make([]bool, d), make([]bool, d), math.Inf(1)
	b.turned, b.bottom = make([]bool, d), Tiny
	FindVanishing(m.eval, m.T0, m.T1, m.y, b.probe[:d], m.nextF, b.vanishes)
	least := b.tail(m)
	for i, y := range m.y {
		b.floor[i], b.limit[i], b.relative[i] = m.ATol, math.Inf(1), b.vanishes[i] && math.Abs(y) > least
	}
	b.update(m)
}

// tail returns the size up to which such a state counts as starting from zero. Among a great many,
// as in a field that is sampled on a grid, those far below the largest are the tail of a profile.
// What flows in swamps them at once, and following their digits would take thousands of steps.
func (b *budget) tail(m *March) float64 {
	count, largest := 0, 0.0
	for i, y := range m.y {
		if b.vanishes[i] && y != 0 {
			count, largest = count+1, max(largest, math.Abs(y))
		}
	}
	if count < manyVanishing {
		return 0
	}
	return min(1e-9*largest, 1e3*m.ATol)
}

// scatter gives each state its own number between 0.5 and 1.5, so that no terms cancel by chance.
func scatter(i int) float64 {
	_, fraction := math.Modf(float64(i+1) * math.Phi)
	return 0.5 + fraction
}

// allowed is the error that state i may have on a step that ends at the value next.
func (b *budget) allowed(i int, next float64) float64 {
	size := b.size[i]
	if next = math.Abs(next); next > size {
		size = next
	}
	if usual := b.floor[i] + b.rtol*size; !(usual > b.limit[i]) {
		return usual
	}
	return b.limit[i] + 8*epsilon*size
}

// update follows the march to a new point.
func (b *budget) update(m *March) {
	b.rtol = m.RTol
	largest, moved, swings := 1e-20, b.watch(m), m.Hasty && len(m.y) >= manySwinging
	for i, y := range m.y {
		size := math.Abs(y)
		if size > b.peak[i] {
			b.peak[i] = size
			b.relative[i] = b.relative[i] || b.vanishes[i] && size > 1e3*b.floor[i]
		}
		if b.peak[i] > largest {
			largest = b.peak[i]
		}
		b.size[i], b.floor[i] = size, m.ATol+b.noise[i]
		switch {
		case y == 0:
		case !b.relative[i]:
			if b.turned[i] && swings && size < swingShare*b.peak[i] {
				b.size[i] = swingShare * b.peak[i]
			}
			if size += math.Abs(m.rise[i]); size < b.dip {
				b.dip = size
			}
		case b.ends(m, size, math.Abs(m.nextY[i])):
			if b.cut(m, i); m.y[i] != 0 {
				b.floor[i] = 16 * Tiny
			}
			moved = true
		default:
			b.floor[i] = max(Tiny, min(b.bottom, 0.01*size)) + b.noise[i] // enough to see it grow back
		}
	}
	if moved {
		m.eval(m.t, m.y, m.f)
	}
	if m.ATol > 0 {
		return
	}
	for i, y := range m.y {
		if !b.relative[i] || y == 0 {
			b.size[i], b.floor[i] = b.peak[i], largest*max(1e-6*m.RTol, 1e-17)
		}
	}
}

// KeepsSign reports whether state i has had one sign so far, and a relative error.
func (m *March) KeepsSign(i int) bool { return m.budget.relative[i] }

// Dip is the least size that a state has had for a whole step under the absolute tolerance.
func (m *March) Dip() float64 { return m.budget.dip }
