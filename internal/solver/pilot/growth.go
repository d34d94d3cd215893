package pilot

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// growthStates bounds the models whose modes are examined, at the cube of their size.
	growthStates = 40
	// growthSquarings bounds the spread of time scales, past which rounding hides the slow ones.
	growthSquarings = 40
)

// growth keeps the implicit method from stepping over a mode that grows. On long steps the
// method damps even those, and would stay on a rest state that has turned unstable, as in a
// slow passage through a Hopf point.
type growth struct {
	steps   int     // since the last look
	elapsed float64 // likewise
	longest float64
	powers  [][]float64 // exp(J tau), and its repeated squares, each scaled to a largest entry of 1
}

// longestStep returns the bound on the next step, after one of that length.
func (g *growth) longestStep(m *March, j *jacobian, length float64) float64 {
	if len(m.y) > growthStates {
		g.longest = math.Inf(1)
		return g.longest
	}
	g.steps, g.elapsed = g.steps+1, g.elapsed+length
	if g.longest == 0 || g.steps >= 32 || g.elapsed > math.Abs(m.T1-m.T0)/100 {
		g.steps, g.elapsed, g.longest = 0, 0, 3*g.turningTime(m, j)
	}
	return g.longest
}

// turningTime returns the time in which the mode that grows most changes by its own size, or
// infinity if none would grow eightfold in the rest of the span.
func (g *growth) turningTime(m *March, j *jacobian) float64 {
	d := len(m.y)
	tau := g.begin(m, j)
	logs := []float64{0} // of the factors that scaling took from the powers
	for k := 0; k < growthSquarings && math.Ldexp(tau, k) < 2*math.Abs(m.T1-m.origin-m.t) && math.Abs(logs[k]) < 50; k++ {
		next := g.power(k+1, d)
		multiply(next, g.powers[k], g.powers[k], d)
		size := floats.Norm(next, math.Inf(1))
		floats.Scale(1/size, next)
		logs = append(logs, 2*logs[k]+math.Log(size))
	}
	last := len(logs) - 1
	if last == 0 || !(logs[last]-logs[last-1] > math.Log(8)) {
		return math.Inf(1)
	}
	seed, mode, moved := make([]float64, d), make([]float64, d), make([]float64, d)
	for i := range seed {
		seed[i] = scatter(i)
	}
	multiply(mode, g.powers[last], seed, d)
	for k := range last {
		multiply(moved, g.powers[k], mode, d)
		if floats.Scale(math.Exp(logs[k]), moved); floats.Distance(moved, mode, 2) > 0.7*floats.Norm(mode, 2) {
			return math.Ldexp(tau, k)
		}
	}
	return math.Inf(1)
}

// begin sets the first power to I + A + A²/2 for A = J tau, and returns tau. It leaves out the
// states that rest at zero, which have nothing to grow from.
func (g *growth) begin(m *March, j *jacobian) (tau float64) {
	d := len(m.y)
	first, a := g.power(0, d), g.power(1, d)
	norm := Tiny
	j.expand(a)
	for i := range d {
		for column, y := range m.y {
			if y == 0 && m.f[column] == 0 {
				a[i*d+column] = 0
			}
		}
		norm = max(norm, floats.Norm(a[i*d:(i+1)*d], 1))
	}
	tau = 0.25 / norm
	floats.Scale(m.direction*tau, a)
	multiply(first, a, a, d)
	floats.Scale(0.5, first)
	floats.Add(first, a)
	for i := range d {
		first[i*d+i]++
	}
	return tau
}

func (g *growth) power(k, d int) []float64 {
	for len(g.powers) <= k {
		g.powers = append(g.powers, make([]float64, d*d))
	}
	return g.powers[k]
}

// multiply sets dst to a b, where a is d by d and all three are laid out by rows.
func multiply(dst, a, b []float64, d int) {
	clear(dst)
	width := len(b) / d
	for k, v := range a {
		if v != 0 {
			floats.AddScaled(dst[k/d*width:][:width], v, b[k%d*width:][:width])
		}
	}
}
