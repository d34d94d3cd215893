// Sweep carries an uncertain parameter and start through the generated solver in models/vdp.
//
//	go run ./examples/sweep
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"time"

	"github.com/pnodegen/pnodegen/models/vdp"
	"github.com/pnodegen/pnodegen/runtime"
	"github.com/pnodegen/pnodegen/runtime/sweep"
)

func main() {
	design := sweep.Sample(sweep.Halton, 100_000, 1, sweep.LogNormal(0, 0.3), sweep.Normal(2, 0.1))
	vary := func(values []float64, params *vdp.Params, y0 *vdp.State) {
		params.Mu, y0[vdp.X] = values[0], values[1]
	}

	began := time.Now()
	var count, sum, squares, widest float64
	for m, err := range vdp.New().Sweep(context.Background(), design, vary, runtime.Options{}) {
		if err != nil {
			log.Fatal(err)
		}
		if m.Err != nil {
			log.Printf("member %d, with %v: %v", m.Number, m.Values, m.Err)
			continue
		}
		x := m.Mean[0][vdp.X] // the one row is at the end of the span
		count, sum, squares, widest = count+1, sum+x, squares+x*x, max(widest, m.Std[0][vdp.X])
	}
	mean := sum / count
	fmt.Printf("%.0f members in %v\n", count, time.Since(began).Round(time.Millisecond))
	fmt.Printf("x ends at %.4f ± %.4f, and no error bar exceeds %.0e\n", mean, math.Sqrt(squares/count-mean*mean), widest)
}
