// Package pnodegen solves model text at run time, for applications whose users type models.
//
//	sol, err := pnodegen.Solve(ctx, "x' = -k*x\nparam k = 1\ninit x = 1\ntime 0 to 5",
//		map[string]float64{"k": 2}, runtime.Options{})
//
// It needs no Go toolchain and no cgo. The text may come from strangers: it can name no file
// and run no code, its size is bounded, and a solve ends with its context. Give that context a
// deadline, since a small model can ask for a great deal of work.
//
// A model that is known when the program is built is better served by a generated package,
// which links neither the parser nor the compiler. See docs/embedding.md.
package pnodegen
