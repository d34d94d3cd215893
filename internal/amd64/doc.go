// Package amd64 compiles straight-line code to AVX-512, AVX2 or scalar instructions.
// It is plain Go, runs on any host, and gives the same output for the same input.
//
// [Compile] runs a short list of passes, each linear in the number of operations. Its
// result is one list of instructions, which [Assembly] prints for the Go assembler and
// [Routine.Encode] turns into machine code.
//
// # Arithmetic
//
// Results follow [symdiff.Op.Eval], but for rounding. A product with one use is fused
// with the sum that takes it, except in the condition of a switch.
package amd64
