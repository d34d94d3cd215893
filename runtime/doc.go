// Package runtime is what generated solvers link against: the options of a solve, its
// solution and its errors, and the iteration between them.
//
// Programs reach it through a generated package:
//
//	p := vdp.New()
//	p.Params.Mu = 2
//	sol, err := p.Solve(ctx, runtime.Options{RTol: 1e-8})
//
// Solves may run concurrently.
package runtime
