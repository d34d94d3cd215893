package jit_test

import (
	"slices"
	"testing"

	"github.com/pnodegen/pnodegen/internal/amd64/kerneltest"
	"github.com/pnodegen/pnodegen/internal/jit"
	"github.com/pnodegen/pnodegen/runtime/abi"
	"github.com/pnodegen/pnodegen/symdiff"
)

type target struct {
	name  string
	isa   abi.ISA
	lanes int
}

var targets = []target{
	{"scalar", abi.Scalar, 1},
	{"avx2", abi.AVX2, 4}, {"avx2x2", abi.AVX2, 8}, {"avx2x3", abi.AVX2, 12},
	{"avx512", abi.AVX512, 8}, {"avx512x2", abi.AVX512, 16}, {"avx512x4", abi.AVX512, 32},
}

func (on target) compile(t testing.TB, f *symdiff.Func) abi.Kernel {
	t.Helper()
	if !jit.Available(on.isa) {
		t.Skip("this instruction set cannot run here")
	}
	k, err := jit.Compile(f, on.isa, on.lanes)
	if err != nil {
		t.Fatal(err)
	}
	return k
}

func TestRandomFunctions(t *testing.T) {
	for _, on := range targets {
		t.Run(on.name, func(t *testing.T) {
			for seed := range uint64(1600 / (on.lanes + 7)) {
				ops := kerneltest.Arithmetic
				if seed%3 == 0 {
					ops = slices.Concat(ops, kerneltest.Elementary)
				}
				f := kerneltest.Random(seed, []int{1, 5, 30, 200, 1500}[seed%5], ops)
				if err := kerneltest.Check(f, on.compile(t, f), on.lanes, seed); err != nil {
					t.Error(err)
				}
			}
		})
	}
}
