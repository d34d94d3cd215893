//go:build !amd64 || purego

package linalg

// There is no assembly here, so none of these is called.
var vectorised, wide bool

func mixVectors(*Mixer, []Vector, []Vector, float64) {}
func accumulateVectors(_, _ []Vector, _ []float64)   {}
func eliminateVectors(*Shifted, []task)              {}
func substituteVectors(*Shifted, []Vector)           {}
