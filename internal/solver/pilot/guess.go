package pilot

import "math"

// remember keeps the step that was taken, from which the next one's guess comes. The stiff part
// of an explicit step is noise.
func (r *implicit) remember(length float64, smooth bool) {
	if r.lastLength = length; smooth {
		r.last, r.fitted = r.fitted, r.last
		return
	}
	for i, rise := range r.rise {
		r.last[i] = vector{1: rise}
	}
}

// forget follows a switch, past which the step before says nothing.
func (r *implicit) forget() {
	clear(r.last)
	r.factored, r.growth.looked = 0, false
}

// guess sets the rises at the nodes from the step before: its polynomial where that bends
// gently, and else its chord. A state that keeps its sign is guessed to.
func (r *implicit) guess(length float64) {
	ratio, onward := length/r.lastLength, r.onward
	for k, power := 1, ratio; k < terms; k, power = k+1, power*ratio {
		for from := k; from < terms; from++ {
			onward[from][k] *= power
		}
	}
	for from := range onward {
		onward[from][0] *= ratio // the chord, since the powers lack their constant term
	}
	onward.Apply(r.rises, r.last)
	for i, y := range r.y {
		taylor := &r.rises[i]
		degree, most, before := 1, math.Abs(y)+math.Abs(taylor[0])/ratio, math.Inf(1)
		for k := 2; k < terms; k++ {
			term := math.Abs(taylor[k])
			if term > most || k > 3 && term > before {
				break
			}
			if degree, before = k, math.Abs(taylor[k-1]); term > before {
				before = term
			}
		}
		if degree == 1 {
			taylor[1] = taylor[0]
		}
		for k := degree + 1; k < terms; k++ {
			taylor[k] = 0
		}
	}
	r.toRises.Apply(r.rises, r.rises)
	for i, y := range r.y {
		rises := &r.rises[i]
		if rises[spare] = y; r.budget.relative[i] || r.budget.limit[i] < r.budget.floor[i] {
			for n, side := 0, math.Copysign(1, y); n < nodes; n++ {
				if !(side*rises[n] > -0.9*side*y) {
					rises[n] = -0.9 * y
				}
			}
		}
	}
}
