package pnodegen_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen"
	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
	"github.com/pnodegen/pnodegen/runtime"
	"github.com/pnodegen/pnodegen/runtime/fit"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/samplemv"
)

func ExampleProblem_Fit() {
	p, err := pnodegen.Compile("param k = 1\nT' = k*(20 - T)\ninit T = 50\ntime 0 to 30")
	if err != nil {
		log.Fatal(err)
	}
	tea := fit.Series{Name: "T", T: []float64{2, 5, 10, 20, 30}, Values: []float64{77.5, 62.1, 45.9, 29.6, 23.3}}
	result, err := p.Fit(context.Background(), fit.Spec{
		Estimate: []fit.Unknown{{Name: "k"}, {Name: "T"}},
		Data:     []fit.Experiment{{Series: []fit.Series{tea}}},
	}, fit.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("k = %.2f, from %.0f degrees\n", result.Value("k"), result.Value("T"))
	// Output: k = 0.10, from 90 degrees
}

// ramp is x = x0 + a t, where the model starts from 2a.
func ramp(t *testing.T) (pnodegen.Problem, fit.Spec) {
	t.Helper()
	p, err := pnodegen.Compile("param a = 1\nx' = a\ninit x = 2*a\ntime 0 to 1")
	modeltest.Must(t, err)
	series := fit.Series{Name: "x", T: []float64{2, 1, 3}, Values: []float64{12, 9, math.NaN()}}
	return p, fit.Spec{Estimate: []fit.Unknown{{Name: "a"}}, Data: []fit.Experiment{{Series: []fit.Series{series}}}, Noise: map[string]fit.Noise{"x": {Std: 0.5}}}
}

func TestFitKeepsAnInitialValueThatIsSet(t *testing.T) {
	p, spec := ramp(t)
	for want, set := range map[float64]map[string]float64{3: nil, (7 + 2*10) / 5.0: {"x": 2}} {
		p.Set = set
		r, err := p.Fit(t.Context(), spec, fit.Options{})
		if err != nil || !r.Converged || math.Abs(r.Value("a")-want) > 1e-6 {
			t.Errorf("with %v: %+v, %v; want a = %v", set, r, err, want)
		}
	}
}

// The posterior of a is normal, about 3, with the standard deviation 0.5/5.
func TestLikelihoodServesGonum(t *testing.T) {
	p, spec := ramp(t)
	l, err := p.Likelihood(spec)
	modeltest.Must(t, err)
	best, err := optimize.Minimize(optimize.Problem{Func: l.Func, Grad: l.Grad}, l.Start, &optimize.Settings{GradientThreshold: 1e-6}, &optimize.BFGS{})
	if err != nil || math.Abs(best.X[0]-3) > 1e-6 || math.Abs(best.F-math.Log(2*math.Pi*0.25)) > 1e-9 {
		t.Fatalf("%+v, %v", best, err)
	}
	source := rand.NewPCG(1, 2)
	proposal, _ := samplemv.NewProposalNormal(mat.NewSymDense(1, []float64{0.05}), source)
	draws := mat.NewDense(3000, 1, nil)
	samplemv.MetropolisHastingser{Initial: best.X, Target: l, Proposal: proposal, Src: source}.Sample(draws)
	if mean, std := stat.MeanStdDev(draws.RawMatrix().Data, nil); math.Abs(mean-3) > 0.02 || math.Abs(std-0.1) > 0.015 {
		t.Errorf("the draws have the mean %v and the standard deviation %v", mean, std)
	}
}

func TestFitRefusesBadSpecs(t *testing.T) {
	for want, spoil := range map[string]func(*fit.Spec){
		`did you mean "a"`:    func(s *fit.Spec) { s.Estimate[0].Name = "A" },
		"has 2 times":         func(s *fit.Spec) { s.Data[0].Series[0].T = []float64{1, 2} },
		"the width -1":        func(s *fit.Spec) { s.Estimate[0].Prior = fit.Normal(0, -1) },
		"no room":             func(s *fit.Spec) { s.Estimate[0].Lower = 1 },
		"no measurements":     func(s *fit.Spec) { s.Data = nil },
		"nothing to estimate": func(s *fit.Spec) { s.Estimate = nil },
	} {
		p, spec := ramp(t)
		spoil(&spec)
		if _, err := p.Fit(t.Context(), spec, fit.Options{}); !errors.Is(err, runtime.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
