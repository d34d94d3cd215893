package gonummat

import (
	"errors"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pnodegen/pnodegen/runtime"
)

func TestDenseCopiesSlices(t *testing.T) {
	rows := [][]float64{{1, 2}, {3, 4}, {5, 6}}
	m := Dense(rows)
	rows[0][0] = 9
	if !mat.Equal(m, mat.NewDense(3, 2, []float64{1, 2, 3, 4, 5, 6})) {
		t.Errorf("got %v", mat.Formatted(m))
	}
}

func TestEmptySolution(t *testing.T) {
	sol := new(runtime.Solution[[]float64])
	if _, err := Cov(sol, 0); !errors.Is(err, runtime.ErrInvalid) || !Dense(sol.Aux).IsEmpty() {
		t.Errorf("got %v and %v", err, Dense(sol.Aux))
	}
}
