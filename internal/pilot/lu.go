package pilot

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// lu solves small dense systems. It spares every solver the import of a LAPACK.
type lu struct {
	n      int
	a      []float64
	pivots []int
}

func newLU(n int) *lu { return &lu{n, make([]float64, n*n), make([]int, n)} }

func (m *lu) row(i int) []float64 { return m.a[i*m.n : (i+1)*m.n] }

// factor factors a in place, with partial pivoting. If a is singular, solve gives NaN.
func (m *lu) factor() {
	for k := range m.n {
		best := k
		for i := k + 1; i < m.n; i++ {
			if math.Abs(m.a[i*m.n+k]) > math.Abs(m.a[best*m.n+k]) {
				best = i
			}
		}
		m.pivots[k] = best
		pivot, other := m.row(k), m.row(best)
		for j := range pivot {
			pivot[j], other[j] = other[j], pivot[j]
		}
		for i := k + 1; i < m.n; i++ {
			if row := m.row(i); row[k] != 0 {
				row[k] /= pivot[k]
				floats.AddScaled(row[k+1:], -row[k], pivot[k+1:])
			}
		}
	}
}

// solve overwrites x with the solution.
func (m *lu) solve(x []float64) {
	for k, p := range m.pivots {
		x[k], x[p] = x[p], x[k]
	}
	for i := range m.n {
		x[i] -= floats.Dot(m.row(i)[:i], x[:i])
	}
	for i := m.n - 1; i >= 0; i-- {
		x[i] = (x[i] - floats.Dot(m.row(i)[i+1:], x[i+1:])) / m.row(i)[i]
	}
}
