// Package magnitude compares sizes in loops that run once for every state and step.
package magnitude

import "math"

// Larger is max(|a|, |b|), or NaN if either is. Without their signs the bits are in the order of
// the sizes, and comparing those needs neither a branch nor the built-in's care for NaN.
func Larger(a, b float64) float64 {
	return math.Float64frombits(max(math.Float64bits(a)<<1, math.Float64bits(b)<<1) >> 1)
}
