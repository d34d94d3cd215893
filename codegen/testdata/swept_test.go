package swept

import (
	"math"
	"testing"

	"github.com/pnodegen/pnodegen/runtime"
	"github.com/pnodegen/pnodegen/runtime/sweep"
)

func TestMembersFollowTheirNumbers(t *testing.T) {
	design := sweep.Product(sweep.Values(0.5, 1e4), sweep.Values(0.5, 1.5), sweep.Values(0.1, 3))
	vary := func(v []float64, p *Params, _ *State) { p.K, p.On, p.Gain = v[0], v[1], v[2] }
	for m, err := range New().Sweep(t.Context(), design, vary, runtime.Options{}) {
		if err != nil || m.Err != nil {
			t.Fatal(err, m)
		}
		k, on, gain := m.Values[0], m.Values[1], m.Values[2]
		end := min(4, math.Sqrt(12/gain+on*on))
		want := State{2*gain*math.Exp(-k*end) + math.Exp(-k*(end-1)), gain * (end*end - on*on) / 2, end * math.Erf(k)}
		for i, v := range want {
			if len(m.T) != 1 || math.Abs(m.T[0]-end) > 1e-7 || math.Abs(m.Mean[0][i]-v) > 1e-7 || math.Abs(m.Aux[0][0]-end) > 1e-7 {
				t.Errorf("got %+v, want %v at %v", m, want, end)
			}
		}
	}
	if model.Members == nil {
		t.Error("the package has no kernels for members")
	}
}
