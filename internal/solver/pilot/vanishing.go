package pilot

import "math"

// FindVanishing marks the states that can all vanish together, for a solve from start at t0 to t1.
// It overwrites y and f.
//
// It starts with all states next to nothing, and gives an ordinary size to those that the field
// then feeds, until it feeds no more. Unlike a proof, this also sees a source that a parameter
// switches off.
func FindVanishing(field func(t float64, y, f []float64), t0, t1 float64, start, y, f []float64, vanishes []bool) {
	const nothing, fed, rounds = 1e-100, 1e-25, 64
	for i := range y {
		vanishes[i], y[i] = true, math.Copysign(nothing*scatter(i), start[i])
	}
	for range rounds {
		field(t0+0.381966*(t1-t0), y, f)
		settled := true
		for i := range y {
			if vanishes[i] && !(math.Abs(f[i]) < fed) {
				vanishes[i], y[i], settled = false, 0.9*start[i]+0.01*scatter(i), false
			}
		}
		if settled {
			return
		}
	}
	clear(vanishes)
}
