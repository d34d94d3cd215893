package pnodegen_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"testing"

	"github.com/pnodegen/pnodegen"
	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
	"github.com/pnodegen/pnodegen/runtime"
	"github.com/pnodegen/pnodegen/runtime/sweep"
)

// An uncertain rate, carried through to the output.
func ExampleProblem_Sweep() {
	p, err := pnodegen.Compile("param k = 1\nx' = -k*x\ninit x = 1\ntime 0 to 1")
	if err != nil {
		log.Fatal(err)
	}
	design, sum := sweep.Sample(sweep.Latin, 10_000, 1, sweep.Uniform(0, 1)), 0.0
	for m, err := range p.Sweep(context.Background(), design, []string{"k"}, runtime.Options{}) {
		if err != nil || m.Err != nil {
			log.Fatal(err, m)
		}
		sum += m.Mean[0][0]
	}
	fmt.Printf("%.4f, where 1 - 1/e is %.4f\n", sum/10_000, 1-1/math.E)
	// Output: 0.6321, where 1 - 1/e is 0.6321
}

func TestSweepTakesTheProblemsNumbers(t *testing.T) {
	opts := pnodegen.CompileOptions{Tables: map[string]pnodegen.Table{"flow": {X: []float64{0, 1, 1, 9}, Y: []float64{5, 5, 1, 1}}}}
	for _, flow := range []string{"flow(t)", "flow(t + 1e-99*y)"} { // in lanes, and alone
		p, err := pnodegen.CompileContext(t.Context(), "param a = 1, b = 1\ntable flow = \"flow.csv\"\nx' = b*"+flow+"\ny' = 0\naux f = flow(t)\ninit x = 3*a, y = 0", opts)
		modeltest.Must(t, err)
		p.Set, p.T1 = map[string]float64{"b": 5}, 4
		count := 0
		for m, err := range p.Sweep(t.Context(), sweep.Table([]float64{1, 2}, []float64{7, 8}), []string{"a", "y"}, runtime.Options{}) {
			modeltest.Must(t, err)
			if count++; m.Err != nil || math.Abs(m.Mean[0][0]-3*m.Values[0]-40) > 1e-4 || m.Aux[0][0] != 1 || math.Abs(m.Mean[0][1]-m.Values[1]) > 1e-9 {
				t.Errorf("with %s, got %+v", flow, m)
			}
		}
		if count != 2 {
			t.Errorf("%d members", count)
		}
	}
}

func TestSweepRefusesBadNames(t *testing.T) {
	p, err := pnodegen.Compile("param a = 1, b = 1\nx' = a*b")
	modeltest.Must(t, err)
	p.Set = map[string]float64{"b": 2}
	for _, c := range []struct {
		p     pnodegen.Problem
		names []string
	}{{p, nil}, {p, []string{"a", "x"}}, {p, []string{"c"}}, {p, []string{"b"}}, {pnodegen.Problem{}, []string{"a"}}} {
		var last error
		for _, last = range c.p.Sweep(t.Context(), sweep.Values(1), c.names, runtime.Options{}) {
		}
		if !errors.Is(last, runtime.ErrInvalid) {
			t.Errorf("%q gives %v", c.names, last)
		}
	}
}
