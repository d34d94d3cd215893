package dsl_test

import (
	"fmt"

	"github.com/pnodegen/pnodegen/dsl"
)

func ExampleParse() {
	m, err := dsl.Parse("spring.ode", []byte(`
param k = 4
x'' = -k*x
init x = 1, x' = 0
time 0 to 2*pi
`))
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(m.Params[0].Name, m.Params[0].Value)
	fmt.Println(m.States[0].Name, m.States[1].Name)
	fmt.Printf("%g to %.4f\n", m.T0, m.T1)
	// Output:
	// k 4
	// x x'
	// 0 to 6.2832
}

func ExampleDiagnostics() {
	_, err := dsl.Parse("decay.ode", []byte("param rate = 2\nx' = -rtae*x\ninit x = 2pi\n"))
	fmt.Println(err)
	// Output:
	// decay.ode:2:7: unknown name "rtae"
	//     x' = -rtae*x
	//           ^
	//   did you mean rate?
	// decay.ode:3:11: an operator is missing before pi
	//     init x = 2pi
	//               ^
	//   write a product with *, as in 2*x
}
