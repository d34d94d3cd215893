package linalg

import "testing"

// The square of a matrix with the entries i + 2j is a sum of powers of k.
func TestDenseSquare(t *testing.T) {
	var a, b Dense
	for _, n := range []int{19, 1, 8, 9, 40} {
		b.Reset(n)
		x, got := make([]float64, n), make([]float64, n)
		for i := range n {
			for j := range n {
				*b.At(i, j) = float64(i + 2*j)
			}
		}
		a.Square(&b, 0)
		first, second, squares := n*(n-1)/2, (n-1)*n*(2*n-1)/6, 0.0
		for j := range n {
			clear(x)
			x[j] = 1
			a.Times(got, x)
			for i := range n {
				want := float64(2*n*i*j + (i+4*j)*first + 2*second)
				if squares += want * want; got[i] != want {
					t.Fatalf("n = %d: entry (%d, %d) is %v, want %v", n, i, j, got[i], want)
				}
			}
		}
		if sum := a.SumOfSquares(); sum != squares {
			t.Errorf("n = %d: the squares add up to %v, want %v", n, sum, squares)
		}
	}
}
