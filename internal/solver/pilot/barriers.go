package pilot

import (
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
)

// cascade is how long a chain of states that carry each other across zero is followed.
const cascade = 8

// barriers refuses steps that pass where the solution cannot: through zero against the field,
// or over a pole. Error control misses both when the field looks alike on the two sides, as
// c/(1e-12 + c) does.
type barriers struct {
	y, f, otherF       []float64
	crossing, suspects []int

	poles      *kernelset.Evaluator // nil if the model has none
	count      int
	here, next []float64 // what poles writes
	ends       [2][]float64
	removable  []bool
}

func (b *barriers) prepare(m *March) {
	d := len(m.y)
	b.count = m.Model.PoleCount
	size := 2*b.count + d
	take := carve(3*d + 4*size)
	b.y, b.f, b.otherF = take(d), take(d), take(d)
	if b.count > 0 {
		b.poles, b.removable = kernelset.NewEvaluator(m.Model.Poles, m.Params), make([]bool, b.count)
		b.here, b.next, b.ends = take(size), take(size), [2][]float64{take(size), take(size)}
	}
}

func (b *barriers) restart(m *March) {
	if b.poles != nil {
		b.poles.At(m.origin+m.t, m.y, b.next)
		b.passed(m)
	}
}

// passed follows the march over the step that crossed last looked at. An error must stay small
// beside the way to the nearest pole.
func (b *barriers) passed(m *March) {
	if b.poles == nil {
		return
	}
	b.here, b.next = b.next, b.here
	for i, way := range b.here[2*b.count:] {
		if m.budget.limit[i] = math.Inf(1); way > 0 {
			m.budget.limit[i] = max(1e-3*way, m.budget.noise[i], Tiny)
		}
	}
}

// crossed reports whether the step just tried must be dropped.
func (b *barriers) crossed(m *March, to float64) bool {
	if b.throughZero(m, to) {
		return true
	}
	if b.poles == nil {
		return false
	}
	b.poles.At(m.origin+to, m.nextY, b.next)
	for k, removable := range b.removable {
		if !removable && opposite(b.here[k], b.next[k]) && b.isPole(m, to, k) {
			return true
		}
	}
	return false
}

func opposite(a, b float64) bool { return a < 0 && b > 0 || a > 0 && b < 0 }

// throughZero reports whether a state changes its sign although, at zero, the field carries it
// across at neither end of the step.
func (b *barriers) throughZero(m *March, to float64) bool {
	b.crossing = b.crossing[:0]
	for i, y := range m.y {
		switch {
		case m.budget.relative[i] && math.Abs(m.nextY[i]) < 16*m.budget.bottom:
			fade(m, i)
		case !opposite(y, m.nextY[i]):
		case math.Abs(y) > m.budget.allowed(i, 0) || m.budget.relative[i]:
			b.crossing = append(b.crossing, i)
		default:
			m.budget.vanishes[i] = false
		}
	}
	// A state that is carried across may carry others, as a front does in a chain of cells.
	b.suspects = append(b.suspects[:0], b.crossing...)
	for round := 0; len(b.suspects) > 0 && round < cascade; round++ {
		before := len(b.suspects)
		if !b.acquit(m, to, m.nextY) && !b.acquit(m, m.t, m.y) && len(b.suspects) == before {
			m.worst = b.suspects[0]
			return true
		}
	}
	for _, i := range b.crossing {
		m.budget.vanishes[i], m.budget.relative[i], m.budget.turned[i] = false, false, true
	}
	return false
}

// fade keeps the sign of state i on a step that ends where it has no digits left. The budget takes it from there.
func fade(m *March, i int) {
	d, y := len(m.y), m.y[i]
	if opposite(y, m.nextY[i]) {
		m.nextY[i] = math.Copysign(Tiny/2, y)
	}
	if math.Abs(y) > 1e6*m.budget.bottom {
		return
	}
	m.powers[d+i] = m.nextY[i] - y
	for k := 2; k < terms; k++ {
		m.powers[k*d+i] = 0
	}
}

// acquit drops the suspects that the field at (t, y) carries across, with all of them at zero. It
// reports whether none is left.
func (b *barriers) acquit(m *March, t float64, y []float64) bool {
	copy(b.y, y)
	for _, i := range b.suspects {
		b.y[i] = 0
	}
	m.eval(t, b.y, b.f)
	// A field that is undefined at zero may yet be smooth around it.
	b.suspects = slices.DeleteFunc(b.suspects, func(i int) bool { return opposite(b.f[i]*m.direction, m.y[i]) || math.IsNaN(b.f[i]) })
	return len(b.suspects) == 0
}

// isPole looks at the place on the step's chord where denominator k changes its sign. There is
// no pole if the numerator does too, as in x/(1 - exp(-x)), or if the field does not jump.
func (b *barriers) isPole(m *March, to float64, k int) bool {
	at := func(share float64) float64 {
		for i, y := range m.y {
			b.y[i] = y + share*(m.nextY[i]-y)
		}
		return m.t + share*(to-m.t)
	}
	low, high := 0.0, 1.0
	for range 53 {
		middle := (low + high) / 2
		if b.poles.At(m.origin+at(middle), b.y, b.ends[0]); opposite(b.ends[0][k], b.next[k]) {
			low = middle
		} else {
			high = middle
		}
	}
	// Rounding blurs both zeros, so step back until the states, or the time, have plainly moved.
	blur := 8 * epsilon
	for ; blur < 1; blur *= 2 {
		b.poles.At(m.origin+at(low-blur/8), b.y, b.ends[0])
		b.poles.At(m.origin+at(high+blur/8), b.y, b.ends[1])
		if opposite(b.ends[0][k], b.ends[1][k]) {
			break
		}
	}
	for side, share := range [...]float64{low - blur, high + blur} {
		t := at(share)
		b.poles.At(m.origin+t, b.y, b.ends[side])
		m.eval(t, b.y, [...][]float64{b.f, b.otherF}[side])
	}
	if b.removable[k] = opposite(b.ends[0][b.count+k], b.ends[1][b.count+k]); b.removable[k] {
		return false
	}
	for i, f := range b.f {
		if !(math.Abs((f-b.otherF[i])*(to-m.t)) <= m.budget.allowed(i, m.nextY[i])) {
			m.worst = i
			return true
		}
	}
	return false
}
