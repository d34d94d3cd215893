package pnodegen_test

import (
	"context"
	"errors"
	"fmt"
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
