package gonummat_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/pnodegen/pnodegen/models/vdp"
	"github.com/pnodegen/pnodegen/runtime"
	"github.com/pnodegen/pnodegen/runtime/gonummat"
)

func ExampleDense() {
	sol, err := vdp.New().Solve(context.Background(), runtime.Options{At: []float64{0, 1, 2}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", mat.Formatted(gonummat.Dense(sol.Mean)))
	// Output:
	// ⎡ 2.000   0.000⎤
	// ⎢ 1.508  -0.780⎥
	// ⎣ 0.323  -1.833⎦
}

func ExampleCov() {
	sol, err := vdp.New().Solve(context.Background(), runtime.Options{Steps: 100})
	if err != nil {
		log.Fatal(err)
	}
	cov, err := gonummat.Cov(sol, sol.T[50])
	if err != nil {
		log.Fatal(err)
	}
	std := sol.Std[50][vdp.V]
	fmt.Printf("%.4f %v\n", cov.At(vdp.V, vdp.V)/(std*std), new(mat.Cholesky).Factorize(cov))
	// Output: 1.0000 true
}
