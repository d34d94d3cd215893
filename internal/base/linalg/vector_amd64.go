//go:build !purego

package linalg

import "golang.org/x/sys/cpu"

// vectorised says whether the assembly runs. Tests turn it off.
var vectorised = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// wide says whether its hottest loops use AVX-512.
var wide = cpu.X86.HasAVX512F

//go:noescape
func mixVectors(m *Mixer, dst, src []Vector, scale float64)

//go:noescape
func accumulateVectors(sum, change []Vector, largest []float64)

//go:noescape
func eliminateVectors(m *Shifted, tasks []task)

//go:noescape
func substituteVectors(m *Shifted, x []Vector)
