package queued

import (
	"math"
	"testing"

	"github.com/pnodegen/pnodegen/runtime"
)

func TestEachEventLeavesItsDigit(t *testing.T) {
	for lag, want := range map[float64]float64{1: 1234, 2: 1342} {
		p := New()
		p.Params.Lag = lag
		sol, err := p.Solve(t.Context(), runtime.Options{At: []float64{5}})
		if err != nil || math.Abs(sol.Mean[0][1]-want) > 1e-6 {
			t.Errorf("with a lag of %v: %v, %v", lag, sol, err)
		}
	}
}
