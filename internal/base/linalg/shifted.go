package linalg

import "math"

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
	work   []Vector // the row that is being eliminated; zero between rows

	// The arguments of Factor.
	entries []float64
	scale   float64
	shifts  Vector
	shifted int
}

// EntryBytes is what each entry of the factors takes.
const EntryBytes = 8*Lanes + 4

// NewShifted returns room for the factors, where D has that many ones.
func NewShifted(e *Elimination, shifted int, shifts [Shifts]complex128) *Shifted {
	m := &Shifted{Elimination: e, values: make([]Vector, len(e.columns)), work: make([]Vector, len(e.rows)), shifted: shifted}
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
	const rowsAtOnce = 64
	for from := 0; from < len(m.order); from += rowsAtOnce {
		if rows := m.order[from:min(from+rowsAtOnce, len(m.order))]; vectorised {
			eliminateVectors(m, rows)
		} else {
			m.eliminate(rows)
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

func (m *Shifted) eliminate(rows []int32) {
	for _, i := range rows {
		r, pivot := &m.rows[i], &m.work[i]
		for at := r.given.from; at < r.given.to; at++ {
			v := m.scale * m.entries[at]
			m.work[m.given[at]] = Vector{v, v, v, v}
		}
		for at := r.lower.from; at < r.lower.to; at++ {
			k := m.columns[at]
			m.values[at], m.work[k] = m.work[k], Vector{}
			for above := m.rows[k].upper.from; above < m.rows[k].upper.to; above++ {
				m.work[m.columns[above]].subtractProduct(&m.values[at], &m.values[above])
			}
		}
		for l := 0; l < Lanes && int(i) < m.shifted; l++ {
			pivot[l] += m.shifts[l]
		}
		m.values[r.lower.to], *pivot = pivot.inverse(), Vector{}
		for at := r.upper.from; at < r.upper.to; at++ {
			w := &m.work[m.columns[at]]
			m.values[at], *w = w.times(&m.values[r.lower.to]), Vector{}
		}
	}
}

func (m *Shifted) substitute(x []Vector) {
	subtract := func(i int32, s span) {
		for at := s.from; at < s.to; at++ {
			x[i].subtractProduct(&m.values[at], &x[m.columns[at]])
		}
	}
	for _, i := range m.order {
		subtract(i, m.rows[i].lower)
		x[i] = x[i].times(&m.values[m.rows[i].lower.to])
	}
	for k := len(m.order) - 1; k >= 0; k-- {
		subtract(m.order[k], m.rows[m.order[k]].upper)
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
