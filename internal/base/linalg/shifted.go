package linalg

import (
	"math"
	"slices"
)

// Shifts is how many systems a Shifted holds. In a Vector, their real parts come before the imaginary ones.
const Shifts = Lanes / 2

// Shifted holds the factors of s D + A for each of four complex s. A is real, and D is 1 on the
// first so many entries of the diagonal and 0 elsewhere.
//
// The pivots are not chosen by size, so the factors do not depend on the units of the unknowns. They
// are good where the shifts outweigh what is unstable in A, and suit an iteration that can tell.
type Shifted struct {
	*Elimination
	values []Vector // parallel to columns
	work   []Vector // the rows that are under way, in full; zero between them
	solved []Vector // by turn

	// The arguments of Factor.
	entries []float64
	scale   float64
	shifts  Vector
	shifted int
}

// EntryBytes is what each entry of the factors takes.
const EntryBytes = 8*Lanes + 10

// NewShifted returns room for the factors, where D has that many ones.
func NewShifted(e *Elimination, shifted int, shifts [Shifts]complex128) *Shifted {
	n := len(e.rows)
	all := make([]Vector, len(e.columns)+n+e.atOnce*e.stride())
	m := &Shifted{Elimination: e, shifted: shifted, solved: all[:n], values: all[n : n+len(e.columns)], work: all[n+len(e.columns):]}
	for k, s := range shifts {
		m.shifts[k], m.shifts[Shifts+k] = real(s), imag(s)
	}
	return m
}

// Factor factors for the A that is scale times the entries, which follow the pattern row by row.
// After a pivot of zero, Solve gives NaN.
func (m *Shifted) Factor(scale float64, entries []float64) {
	m.scale, m.entries = scale, entries[:len(m.given)]
	// Assembly cannot be interrupted, and would hold up the garbage collector.
	for tasks := range slices.Chunk(m.tasks, 4096) {
		if vectorised {
			eliminateVectors(m, tasks)
		} else {
			m.eliminate(tasks)
		}
	}
}

// Solve overwrites x with the solutions of the four systems.
func (m *Shifted) Solve(x []Vector) {
	if x = x[:len(m.rows)]; vectorised {
		substituteVectors(m, x)
	} else {
		m.substitute(x)
	}
}

func (m *Shifted) eliminate(tasks []task) {
	for _, t := range tasks {
		work, r := m.work[t.place/kinds:], &m.rows[t.row]
		switch t.place % kinds {
		case begin:
			for at := r.given.from; at < r.given.to; at++ {
				v := m.scale * m.entries[at]
				work[m.given[at]] = Vector{v, v, v, v}
			}
		case subtract:
			m.values[t.at], work[t.row] = work[t.row], Vector{}
			for at := r.upper.from; at < r.upper.to; at++ {
				work[m.columns[at]].subtractProduct(&m.values[t.at], &m.values[at])
			}
		case finish:
			for l := 0; l < Lanes && int(r.unknown) < m.shifted; l++ {
				work[t.row][l] += m.shifts[l]
			}
			m.values[t.at], work[t.row] = work[t.row].inverse(), Vector{}
			for at := r.upper.from; at < r.upper.to; at++ {
				w := &work[m.columns[at]]
				m.values[at], *w = w.times(&m.values[t.at]), Vector{}
			}
		}
	}
}

func (m *Shifted) substitute(x []Vector) {
	less := func(v Vector, s span) Vector {
		for at := s.from; at < s.to; at++ {
			v.subtractProduct(&m.values[at], &m.solved[m.columns[at]])
		}
		return v
	}
	for k, r := range m.rows {
		v := less(x[r.unknown], r.lower)
		m.solved[k] = v.times(&m.values[r.lower.to])
	}
	for k, r := range slices.Backward(m.rows) {
		m.solved[k] = less(m.solved[k], r.upper)
		x[r.unknown] = m.solved[k]
	}
}

func (v *Vector) subtractProduct(a, b *Vector) {
	for re, im := 0, Shifts; re < Shifts; re, im = re+1, im+1 {
		v[re], v[im] = v[re]-a[re]*b[re]+a[im]*b[im], v[im]-a[re]*b[im]-a[im]*b[re]
	}
}

func (v *Vector) times(a *Vector) (product Vector) {
	for re, im := 0, Shifts; re < Shifts; re, im = re+1, im+1 {
		product[re], product[im] = v[re]*a[re]-v[im]*a[im], v[re]*a[im]+v[im]*a[re]
	}
	return product
}

// inverse scales first, since the square of a pivot may overflow.
func (v *Vector) inverse() (inverse Vector) {
	for re, im := 0, Shifts; re < Shifts; re, im = re+1, im+1 {
		scale := 1 / (math.Abs(v[re]) + math.Abs(v[im]))
		a, b := v[re]*scale, v[im]*scale
		scale /= a*a + b*b
		inverse[re], inverse[im] = a*scale, -b*scale
	}
	return inverse
}
