package symdiff_test

import (
	"fmt"

	"github.com/pnodegen/pnodegen/symdiff"
)

func ExampleGraph_Jacobian() {
	g := symdiff.NewGraph()
	x, y := g.Load(symdiff.StateBuffer, 0), g.Load(symdiff.StateBuffer, 1)
	f := []*symdiff.Node{y, g.Mul(x, y)}

	columns := symdiff.Sparsity(f, symdiff.StateBuffer)
	for i, row := range g.Jacobian(f, symdiff.StateBuffer) {
		fmt.Println(columns[i], symdiff.Eval(row, func(s symdiff.Slot) float64 { return []float64{2, 3}[s.Index] }))
	}
	// Output:
	// [1] [1]
	// [0 1] [3 2]
}

// The solution of y' = 1 + y^2 from 0 is tan(t).
func ExampleGraph_Taylor() {
	g := symdiff.NewGraph()
	y, one := g.Load(symdiff.StateBuffer, 0), g.Const(1)
	for _, c := range g.Taylor([]*symdiff.Node{g.Add(one, g.Mul(y, y))}, 5, one) {
		fmt.Printf("%.4f", symdiff.Eval(c, func(symdiff.Slot) float64 { return 0 }))
	}
	// Output: [0.0000][1.0000][0.0000][0.3333][0.0000][0.1333]
}
