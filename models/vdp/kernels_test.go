package vdp

import (
	"math"
	"testing"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/backend/isa"
	"github.com/pnodegen/pnodegen/internal/compiler"
	"github.com/pnodegen/pnodegen/internal/testkit/kerneltest"
	"github.com/pnodegen/pnodegen/runtime"
	"github.com/pnodegen/pnodegen/runtime/abi"
	"github.com/pnodegen/pnodegen/runtime/sweep"
)

// The assembly and its twin in Go are both held to the function that they were printed from.
func TestEveryKernelOnEveryInstructionSet(t *testing.T) {
	m, err := dsl.ParseFile("../vdp.ode")
	if err != nil {
		t.Fatal(err)
	}
	p, err := compiler.New(m, Order)
	if err != nil {
		t.Fatal(err)
	}
	for _, set := range isa.All() {
		for single, filter := range map[bool]*abi.Filter{false: model.Full(set), true: model.Single(set)} {
			for _, f := range p.Filter(single, set) {
				if filter == nil || filter.Kernels[f.Name].Run == nil {
					t.Fatalf("%v lacks %s", set, f.Name)
				}
				if err := kerneltest.Check(f, filter.Kernels[f.Name], filter.Lanes, 1); err != nil {
					t.Errorf("%v: %v", set, err)
				}
			}
		}
	}
}

func TestSolvesOnTheBestSet(t *testing.T) {
	const steps = 2000
	sol, err := New().Solve(t.Context(), runtime.Options{Steps: steps})
	if err != nil {
		t.Fatal(err)
	}
	if t.Log("ran on", sol.Vector); sol.Vector != runtime.Vector(isa.Best().String()) {
		t.Errorf("the best set is %v", isa.Best())
	}
	for i, want := range (State{1.83213518782, 1.16189907850}) { // from SciPy's Radau at a tolerance of 1e-13
		if got := sol.Mean[steps][i]; !(math.Abs(got-want) < 1e-7) {
			t.Errorf("state %d ends at %v, want %v", i, got, want)
		}
	}
}

// Both methods run, in the assembly and in Go. The values are SciPy's, at a tolerance of 1e-13.
func TestSweepsOnEverySet(t *testing.T) {
	mu, want := []float64{1, 1e4}, []float64{1.83213518782, -1.48379106828}
	for _, set := range isa.All() {
		vary := func(values []float64, params *Params, _ *State) { params.Mu = values[0] }
		for m, err := range New().Sweep(t.Context(), sweep.Values(mu...), vary, runtime.Options{Vector: runtime.Vector(set.String())}) {
			if err != nil || m.Err != nil || !(math.Abs(m.Mean[0][X]-want[m.Number]) < min(1e-6, 3*m.Std[0][X]+1e-11)) {
				t.Errorf("%v: %+v, %v", set, m, err)
			}
		}
		if model.Members.Kernels(set) == nil {
			t.Errorf("%v has no kernels for members", set)
		}
	}
}
