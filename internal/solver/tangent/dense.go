package tangent

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// longRow is the length from which gonum's assembly repays the call.
const longRow = 12

func addScaled(dst []float64, alpha float64, x []float64) {
	if len(dst) >= longRow {
		floats.AddScaled(dst, alpha, x[:len(dst)])
		return
	}
	for k, v := range x[:len(dst)] {
		dst[k] += alpha * v
	}
}

// eliminate solves the square system in the first len(rows) columns for all the columns that follow,
// in place. It reorders rows, and skips zeros, which most of a large model's entries are.
func eliminate(rows [][]float64) {
	n := len(rows)
	for k := range n {
		best := k
		for i := k + 1; i < n; i++ {
			// Staying on the diagonal where it will do keeps the zeros.
			if math.Abs(rows[i][k]) > 4*math.Abs(rows[best][k]) {
				best = i
			}
		}
		rows[k], rows[best] = rows[best], rows[k]
		pivot := rows[k][k:]
		pivot[0] = 1 / pivot[0]
		for _, row := range rows[k+1:] {
			if v := row[k]; v != 0 {
				addScaled(row[k+1:], -v*pivot[0], pivot[1:])
			}
		}
	}
	for k := n - 1; k >= 0; k-- {
		solved, inverse := rows[k][n:], rows[k][k]
		for j := range solved {
			solved[j] *= inverse
		}
		for _, row := range rows[:k] {
			if v := row[k]; v != 0 {
				addScaled(row[n:], -v, solved)
			}
		}
	}
}

// system is room for eliminate.
type system struct {
	Matrix
	rows [][]float64
}

func newSystem(n, sides int) system { return system{NewMatrix(n, n+sides), make([][]float64, n)} }

// reset makes all entries zero.
func (s *system) reset() {
	clear(s.Data)
	for i := range s.rows {
		s.rows[i] = s.Row(i)
	}
}

// side returns the right-hand sides of row i, and after eliminate the solutions for unknown i.
func (s *system) side(i int) []float64 { return s.rows[i][len(s.rows):] }
