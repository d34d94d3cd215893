// Vdp runs the generated solver in models/vdp, and says which vector path it took.
//
//	go run ./examples/vdp
package main

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/pnodegen/pnodegen/models/vdp"
	"github.com/pnodegen/pnodegen/runtime"
)

func main() {
	p := vdp.New() // holds the values of vdp.ode
	p.Params.Mu = 2

	began := time.Now()
	sol, err := p.Solve(context.Background(), runtime.Options{Steps: 1 << 19, Method: runtime.ParaIEKS})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("vector path: %s\n", sol.Vector)
	fmt.Printf("%d steps in %v; passes: %d\n", sol.Steps, time.Since(began).Round(100*time.Microsecond), sol.Iterations)

	// Given no grid, the solver finds one that meets the tolerances, and reports at any times.
	sol, err = p.Solve(context.Background(), runtime.Options{RTol: 1e-8, At: []float64{0, 2, 4, p.T1}})
	if err != nil {
		log.Fatal(err)
	}
	for n, t := range sol.T {
		mean, std := sol.Mean[n], sol.Std[n]
		fmt.Printf("t = %-3g  x = %11.8f ± %.0e  v = %11.8f ± %.0e\n", t, mean[vdp.X], std[vdp.X], mean[vdp.V], std[vdp.V])
	}
}
