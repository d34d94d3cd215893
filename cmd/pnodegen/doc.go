// Pnodegen compiles .ode models to probabilistic ODE solvers.
//
//	pnodegen MODEL          writes a Go package that solves the model
//	pnodegen solve MODEL    solves it now, and prints CSV
//	pnodegen check MODEL    shows how the model was read
//
// The exit code is 0 when done, 1 if the model or the solve failed, and 2 for wrong usage.
// See "pnodegen --help" and docs/cli.md.
package main
