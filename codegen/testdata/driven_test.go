package driven

import (
	"math"
	"testing"

	"github.com/pnodegen/pnodegen/runtime/fit"
)

func TestFit(t *testing.T) {
	seen, count := fit.Series{Name: "seen"}, fit.Series{Name: "n", T: []float64{4, 6}, Values: []float64{0, 2.5}}
	for t := 0.2; t < 40; t += 0.2 {
		seen.T, seen.Values = append(seen.T, t), append(seen.Values, 2*(0.01*t+0.7*math.Cos(3*t)))
	}
	spec := fit.Spec{
		Estimate: []fit.Unknown{{Name: "k"}, {Name: "x0"}, {Name: "kick"}},
		Data:     []fit.Experiment{{Series: []fit.Series{seen, count}}},
		Noise:    map[string]fit.Noise{"seen": {Std: 1}, "n": {Std: 1}},
	}
	r, err := New().Fit(t.Context(), spec, fit.Options{Starts: 1})
	if err != nil || !r.Converged || math.Abs(r.Value("k")-9)+math.Abs(r.Value("x0")-0.7)+math.Abs(r.Value("kick")-2.5) > 1e-6 {
		t.Fatalf("%+v, %v", r, err)
	}
	l, err := New().Likelihood(spec)
	if err != nil {
		t.Fatal(err)
	}
	grad := make([]float64, 3)
	if l.Grad(grad, []float64{9, 0.7, 3}); math.Abs(grad[2]-0.5)+math.Abs(grad[1]) > 1e-6 {
		t.Errorf("the gradient is %v", grad)
	}
}
