package pilot

import (
	"math"
	"math/rand/v2"
)

// shakeShare is the error that a shaken march adds to a step, over what the step may have.
const shakeShare = 0.03

// shake adds an error to the next step of each state that moves. Its sign comes from the step's
// number and the bits of the state's size, so that equal and opposite states stay so. A state that
// has kept its sign and is lost in the absolute tolerance is pushed away from zero, where it would
// grow from. The same push could damp one that oscillates.
//
// A small state that the step has followed closely is not lost, and gets no more than the step's own
// error. A push of the absolute tolerance would swamp it, and the march would chase that downstream.
//
// A step may err far less at its end than it is allowed, and the pushes are then all that parts the
// two marches. At the tightest tolerances they must outweigh the other's rounding by as much as ever.
func (b *budget) shake(m *March, stepError func(i int) float64) {
	rounding := min(100*epsilon, shakeShare*b.rtol)
	for i, y := range m.y {
		if y == 0 || m.rise[i] == 0 {
			continue
		}
		push := shakeShare * b.allowed(i, y)
		if least := shakeShare * (b.rtol*math.Abs(y) + b.noise[i]); push > 2*least {
			push = min(push, least+stepError(i))
		}
		push += min(rounding*math.Abs(y), shakeShare*b.limit[i])
		if b.turned[i] || math.Abs(y) > 100*push {
			if rand.NewPCG(math.Float64bits(math.Abs(y)), uint64(m.pieces)).Uint64()&1 == 0 {
				push = -push
			}
		}
		m.carry[i] += math.Copysign(1, y) * push
	}
}
