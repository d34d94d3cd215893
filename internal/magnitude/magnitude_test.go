package magnitude

import (
	"math"
	"testing"
)

func TestLargerIsTheBuiltIn(t *testing.T) {
	values := []float64{0, math.Copysign(0, -1), 5e-324, -1e-300, 1, -1, -2.5, math.MaxFloat64, math.Inf(1), math.Inf(-1), math.NaN()}
	for _, a := range values {
		for _, b := range values {
			got, want := Larger(a, b), max(math.Abs(a), math.Abs(b))
			if math.Float64bits(got) != math.Float64bits(want) && (!math.IsNaN(got) || !math.IsNaN(want)) {
				t.Errorf("Larger(%v, %v) = %v, want %v", a, b, got, want)
			}
		}
	}
}
