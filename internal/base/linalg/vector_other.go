//go:build !amd64 || purego

package linalg

// There is no assembly here, so none of these is called.
var vectorised = false

func mixVectors(*Mixer, []Vector, []Vector, float64) {}
func accumulateVectors(_, _ []Vector, _ []float64)   {}
func eliminateVectors(*Shifted, []int32)             {}
func substituteVectors(*Shifted, []Vector)           {}
