package flock

import (
	"math"
	"testing"

	"github.com/pnodegen/pnodegen/runtime"
)

func TestJoinsTheMean(t *testing.T) {
	if rows := len(model.Coupling()); rows != 25 {
		t.Errorf("the Jacobian has %d rows, want one for each state and one for the mean", rows)
	}
	sol, err := New().Solve(t.Context(), runtime.Options{At: []float64{2}, MaxSteps: 3000})
	if err != nil {
		t.Fatal(err)
	}
	for i, x := range sol.Mean[0] {
		if math.Abs(x-math.Exp(-2)) > 1e-6 {
			t.Errorf("state %d ends at %v, want %v", i, x, math.Exp(-2))
		}
	}
}
