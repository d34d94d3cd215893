// Epidemic is a module of its own that gets its solver from go generate:
//
//	go generate
//	go run .
package main

//go:generate go tool pnodegen sir.ode

import (
	"context"
	"fmt"
	"log"

	"example.com/epidemic/sir"
	"github.com/pnodegen/pnodegen/runtime"
)

func main() {
	for _, beta := range []float64{0.2, 0.3, 0.4} {
		p := sir.New()
		p.Params.Beta = beta // no need to generate again
		sol, err := p.Solve(context.Background(), runtime.Options{At: []float64{p.T1}})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("beta = %.1f: %.6f ± %.0e have recovered by day %g\n", beta, sol.Mean[0][sir.R], sol.Std[0][sir.R], p.T1)
	}
}
