// Package mesh lays a grid along the pilot's curve.
//
// The steps follow the pilot's own, smoothed, so that each makes about the same error in
// units of the tolerance. The prior's noise says just that: on every step it is the size
// that each state has there.
package mesh

import (
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/base/memory"
	"github.com/pnodegen/pnodegen/internal/solver/pilot"
)

// Mesh holds the shape of a grid, whatever its number of steps. The zero Mesh is ready for Fit.
type Mesh struct {
	curve *pilot.Curve
	// At the joints of the curve, and linear in time between them:
	step  []float64
	sizes []float64 // of each state
	// count is the length of the curve up to each joint, measured in those steps.
	count []float64
}

// Borrow keeps the mesh in the loan's arrays, until those are returned.
func (m *Mesh) Borrow(loan *memory.Loan) { loan.Lend(&m.step, &m.sizes, &m.count) }

// Fit shapes the mesh to a curve of one segment. No state counts as smaller than its entry in least.
func (m *Mesh) Fit(c *pilot.Curve, least []float64) {
	n, d := c.Len(), c.D
	resize := func(a []float64, n int) []float64 { return slices.Grow(a[:0], n)[:n] }
	m.curve, m.step, m.sizes, m.count = c, resize(m.step, n+1), resize(m.sizes, (n+1)*d), resize(m.count, n+1)
	for j := range m.step {
		m.step[j] = min(c.Natural[max(j-1, 0)], c.Natural[min(j, n-1)])
	}
	// The last points have no future to learn from, which costs them an order of accuracy.
	m.step[n] /= 4
	// The filter copes badly with steps that change abruptly.
	for j := range n {
		m.step[j+1] = min(m.step[j+1], m.step[j]+m.length(j))
	}
	for j := n - 1; j >= 0; j-- {
		m.step[j] = min(m.step[j], m.step[j+1]+m.length(j))
	}
	smooth(m.step, 1)
	m.count[0] = 0
	clear(m.sizes[:d])
	for j := range n {
		m.count[j+1] = m.count[j] + m.within(j, m.length(j))
		// A state that passes through zero is as large as its rise over the steps nearby.
		powers, sizes := c.Powers(j), m.sizes[j*d:(j+2)*d]
		for i, least := range least {
			size := least + math.Abs(powers[i]) + math.Abs(powers[d+i]) + math.Abs(powers[2*d+i]) + math.Abs(powers[3*d+i])
			if sizes[d+i] = size; size > sizes[i] {
				sizes[i] = size
			}
		}
	}
	smooth(m.sizes, d)
}

// Pieces is the length of the segment, measured in the pilot's smoothed steps.
func (m *Mesh) Pieces() float64 {
	return m.countAt(m.curve.Segments[0].To) - m.countAt(m.curve.Segments[0].From)
}

// smooth replaces each of the rows of d values by a geometric mean with its neighbours.
func smooth(values []float64, d int) {
	for i := range d {
		before := math.Sqrt(values[i])
		for k := i; k < len(values); k += d {
			here, after := math.Sqrt(values[k]), math.Sqrt(values[min(k+d, len(values)-d+i)])
			values[k], before = here*math.Sqrt(before*after), here
		}
	}
}

func (m *Mesh) length(j int) float64 { return math.Abs(m.curve.Times[j+1] - m.curve.Times[j]) }

// slope is the growth of the step along piece j. It is never quite zero.
func (m *Mesh) slope(j int) float64 {
	if slope := (m.step[j+1] - m.step[j]) / m.length(j); slope != 0 {
		return slope
	}
	return 1e-30
}

// within counts the steps in the first part of piece j.
func (m *Mesh) within(j int, part float64) float64 {
	return math.Log1p(m.slope(j)*part/m.step[j]) / m.slope(j)
}

// countAt is Pieces up to time t.
func (m *Mesh) countAt(t float64) float64 {
	j := m.curve.Find(t)
	return m.count[j] + m.within(j, math.Abs(t-m.curve.Times[j]))
}
