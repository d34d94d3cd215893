// Package loops runs a matrix program without unrolling it. Its vectors lie along the rows of the
// matrices, so it speeds up a single filter, and it takes next to no time to compile.
//
// All heavy work comes down to four primitives, each with a Go twin: a product, a scaling, a
// transposition, and one sweep of Gram-Schmidt. No sum runs across a vector, so AVX2 and
// AVX-512 give the same bits.
package loops
