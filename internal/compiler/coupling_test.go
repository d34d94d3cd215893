package compiler_test

import (
	"math"
	"testing"

	"github.com/pnodegen/pnodegen/symdiff"
)

// x[j]' is total*w[j] - x[j]^2, where the total is over every other state. Rows this wide are padded.
const wideModel = `number n = 300
total = sum(1, n)of(i'*x[i'])
%[1..300]
x[j]' = total*w[j] - x[j]^2
w[j]' = 0
%
init x[1..n] = 1
init w[1..n] = 2`

func TestBothJacobiansOfAWideSum(t *testing.T) {
	const n, d = 300, 600
	p := program(t, wideModel, 0)
	y, total := make([]float64, d), 0.0
	for i := range y {
		y[i] = math.Sin(float64(i))
		total += float64((i/2+1)*(1-i%2)) * y[i]
	}
	// A row is checked by its slope along a direction, in which the total moves with the states.
	direction, along := make([]float64, d+1), 0.0
	for i := range y {
		direction[i] = math.Cos(float64(3 * i))
		along += float64((i/2+1)*(1-i%2)) * direction[i]
	}
	direction[d] = along
	slope := func(columns []int, entries []float64) (sum float64) {
		for k, column := range columns {
			sum += entries[k] * direction[column]
		}
		return sum
	}
	pattern, entries := p.Coupling(), outputs(p.Jacobian(), []float64{0}, y)
	if len(pattern) != d+1 || len(entries) != 4*n+1 {
		t.Fatalf("%d rows with %d entries, want %d with %d", len(pattern), len(entries), d+1, 4*n+1)
	}
	_, dense := p.Linearisation()
	for i, columns := range pattern {
		want := 0.0
		if i%2 == 0 && i < d {
			want = along*y[i+1] + total*direction[i+1] - 2*y[i]*direction[i]
		}
		if got := slope(columns, entries); math.Abs(got-want) > 1e-9 {
			t.Fatalf("row %d with the total as an unknown gives %v, want %v", i, got, want)
		}
		if entries = entries[len(columns):]; i%100 == 0 && i < d {
			row := symdiff.Eval(dense[i], func(s symdiff.Slot) float64 { return y[s.Index] })
			if got := slope(p.Sparsity[i], row); math.Abs(got-want) > 1e-9 {
				t.Fatalf("row %d gives %v, want %v", i, got, want)
			}
		}
	}
}
