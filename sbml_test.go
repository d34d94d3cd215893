package pnodegen_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"testing"

	"github.com/pnodegen/pnodegen"
	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/runtime"
)

func ExampleCompileContext_sbml() {
	text, err := os.ReadFile("models/enzyme.xml")
	if err != nil {
		panic(err)
	}
	ctx := context.Background()
	p, err := pnodegen.CompileContext(ctx, string(text), pnodegen.CompileOptions{Columns: []string{"S", "[S]"}})
	if err != nil {
		panic(err)
	}
	p.Set, p.T1 = map[string]float64{"Km": 0, "S": 8}, 4 // so that [S] falls from 4, by Vmax = 0.5 in each unit of time
	sol, err := p.Solve(ctx, runtime.Options{At: []float64{4}})
	if err != nil {
		panic(err)
	}
	fmt.Printf("%v %.4f\n", sol.AuxNames, sol.Aux[0])
	// Output: [S [S]] [4.0000 2.0000]
}

func TestAFaultInSBMLHasItsPlace(t *testing.T) {
	_, err := pnodegen.Compile("<sbml level='3'>\n<model><listOfThings/></model></sbml>")
	if faults, ok := errors.AsType[dsl.Diagnostics](err); !ok || !errors.Is(err, runtime.ErrInvalid) || faults[0].Pos != (dsl.Pos{Line: 2, Col: 8}) {
		t.Errorf("got %v", err)
	}
}

// With Km = 0, [S] falls by Vmax in each unit of time. Each solve has its own choice of parameters.
func TestAnSBMLProblemHeedsEachSet(t *testing.T) {
	text, err := os.ReadFile("models/enzyme.xml")
	if err != nil {
		t.Fatal(err)
	}
	p, err := pnodegen.CompileContext(t.Context(), string(text), pnodegen.CompileOptions{Columns: []string{"[S]"}})
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		set  map[string]float64
		want float64
	}{
		{map[string]float64{"Km": 0, "S": 8}, 2},
		{map[string]float64{"Km": 0, "S": 8, "Vmax": 0.25}, 3},
		{map[string]float64{"Km": 0, "S": 8, "Vmax": 0.75}, 1},
		{map[string]float64{"S": 8, "Vmax": 0}, 4},
		{map[string]float64{"Km": 0, "S": 10}, 3},
	} {
		p.Set, p.T1 = c.set, 4
		sol, err := p.Solve(t.Context(), runtime.Options{At: []float64{4}})
		if err != nil || math.Abs(sol.Aux[0][0]-c.want) > 1e-6 {
			t.Errorf("with %v: %v, %v; want %v", c.set, sol, err, c.want)
		}
	}
}
