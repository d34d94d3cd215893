package runtime_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/pnodegen/pnodegen/models/vdp"
	"github.com/pnodegen/pnodegen/runtime"
)

func Example() {
	sol, err := vdp.New().Solve(context.Background(), runtime.Options{At: []float64{1, 2}})
	if err != nil {
		log.Fatal(err)
	}
	for n, t := range sol.T {
		fmt.Printf("x(%g) = %.5f, bar below 1e-6: %v\n", t, sol.Mean[n][vdp.X], sol.Std[n][vdp.X] < 1e-6)
	}
	// Output:
	// x(1) = 1.50814, bar below 1e-6: true
	// x(2) = 0.32332, bar below 1e-6: true
}

func ExampleSolution_Derivative() {
	sol, err := vdp.New().Solve(context.Background(), runtime.Options{})
	if err != nil {
		log.Fatal(err)
	}
	state, _, _ := sol.At(1)
	slope, _, _ := sol.Derivative(1, 1)
	fmt.Printf("v = %.5f, x' = %.5f\n", state[vdp.V], slope[vdp.X])
	// Output: v = -0.78022, x' = -0.78022
}

func ExampleError() {
	p := vdp.New()
	p.T1 = -5 // backward in time, the oscillator escapes from its cycle
	p.Y0[vdp.X] = 3
	_, err := p.Solve(context.Background(), runtime.Options{})
	if failure, ok := errors.AsType[*runtime.Error](err); ok {
		fmt.Println(failure.Kind, len(failure.Partial.T) > 1)
	}
	// Output: the solution blows up true
}
