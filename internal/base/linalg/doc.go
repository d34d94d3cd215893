// Package linalg is the linear algebra that runs outside the kernels. It spares every program
// that embeds a solver the import of a LAPACK.
//
// [LU] is for small dense systems. [Shifted] factors four complex shifts of one sparse matrix side
// by side in vector lanes, along an [Elimination] that is planned once for the pattern. The loops
// over a [Vector] are in assembly for AVX2, and each has a twin in Go.
package linalg
