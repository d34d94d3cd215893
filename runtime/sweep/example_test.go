package sweep_test

import (
	"context"
	"fmt"
	"log"

	"github.com/pnodegen/pnodegen/models/vdp"
	"github.com/pnodegen/pnodegen/runtime"
	"github.com/pnodegen/pnodegen/runtime/sweep"
)

// Every combination of a parameter and an initial value, in a generated package.
func Example() {
	design := sweep.Product(sweep.Linspace(0, 1, 2), sweep.Values(1, 2))
	vary := func(values []float64, params *vdp.Params, y0 *vdp.State) { params.Mu, y0[vdp.X] = values[0], values[1] }
	for m, err := range vdp.New().Sweep(context.Background(), design, vary, runtime.Options{}) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%d: mu = %g from x = %g ends at %.5f\n", m.Number, m.Values[0], m.Values[1], m.Mean[0][vdp.X])
	}
	// Output:
	// 0: mu = 0 from x = 1 ends at 1.00000
	// 1: mu = 0 from x = 2 ends at 2.00000
	// 2: mu = 1 from x = 1 ends at 1.81821
	// 3: mu = 1 from x = 2 ends at 1.83214
}
