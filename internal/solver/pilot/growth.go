package pilot

import (
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/base/linalg"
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
	looked  bool
	seen    []float64 // the Jacobian's entries then

	jacobian []float64      // by rows
	core     []int          // the states that may have a part in a growing mode
	powers   []linalg.Dense // among those, exp(J tau) and its repeated squares
}

// longestStep returns the bound on the next step, after one of that length. The radius is the Jacobian's.
func (g *growth) longestStep(m *March, j *jacobian, length, radius float64) float64 {
	g.steps, g.elapsed = g.steps+1, g.elapsed+length
	switch {
	case g.looked && g.steps < 32 && g.elapsed < math.Abs(m.T1-m.T0)/100:
	case len(m.y) > growthStates || m.Hasty && !m.Shaken || m.h*radius < 1: // the last resolves every mode
		g.longest, g.looked = math.Inf(1), false
	case g.looked && g.unchanged(j):
	default:
		g.steps, g.elapsed, g.looked = 0, 0, true
		g.longest, g.seen = 3*g.turningTime(m, j), append(g.seen[:0], j.entries...)
	}
	return g.longest
}

// unchanged reports whether the last look found nothing, at what is still the same Jacobian.
func (g *growth) unchanged(j *jacobian) bool {
	return math.IsInf(g.longest, 1) && slices.EqualFunc(g.seen, j.entries, func(a, b float64) bool { return math.Abs(a-b) <= 1e-7*math.Abs(a) })
}

// turningTime returns the time in which the mode that grows most changes by its own size, or
// infinity if none would grow eightfold in the rest of the span.
func (g *growth) turningTime(m *March, j *jacobian) float64 {
	if g.findCore(m, j); len(g.core) == 0 {
		return math.Inf(1)
	}
	tau, last := g.begin(m), 0
	before, size := 0.0, g.powers[0].SumOfSquares()
	for ; last < growthSquarings && math.Ldexp(tau, last) < 2*math.Abs(m.T1-m.origin-m.t) && size > 1e-44 && size < 1e44; last++ {
		g.powers[last+1].Square(&g.powers[last], 1e-100)
		before, size = size, g.powers[last+1].SumOfSquares()
	}
	if last == 0 || !(size > 8*8*before) {
		return math.Inf(1)
	}
	n := len(g.core)
	seed, mode, moved := make([]float64, n), make([]float64, n), make([]float64, n)
	for i := range seed {
		seed[i] = scatter(i)
	}
	g.powers[last].Times(mode, seed)
	for k := range last {
		if g.powers[k].Times(moved, mode); floats.Distance(moved, mode, 2) > 0.7*floats.Norm(mode, 2) {
			return math.Ldexp(tau, k)
		}
	}
	return math.Inf(1)
}

// findCore leaves out the states that rest at zero, which have nothing to grow from, and then one
// by one those that decay and are in no loop.
func (g *growth) findCore(m *March, j *jacobian) {
	d := len(m.y)
	if g.jacobian == nil {
		g.jacobian, g.powers = make([]float64, d*d), make([]linalg.Dense, growthSquarings+1)
	}
	j.expand(g.jacobian)
	g.core = g.core[:0]
	for i, y := range m.y {
		if y != 0 || m.f[i] != 0 {
			g.core = append(g.core, i)
		}
	}
	for again := true; again; {
		again = false
		for k := len(g.core) - 1; k >= 0; k-- {
			i := g.core[k]
			reads := func(other int) bool { return other != i && g.jacobian[i*d+other] != 0 }
			feeds := func(other int) bool { return other != i && g.jacobian[other*d+i] != 0 }
			if m.direction*g.jacobian[i*d+i] <= 0 && (!slices.ContainsFunc(g.core, reads) || !slices.ContainsFunc(g.core, feeds)) {
				g.core, again = slices.Delete(g.core, k, k+1), true
			}
		}
	}
}

// begin sets the first power to I + A + A²/2 for A = J tau, and returns tau.
func (g *growth) begin(m *March) (tau float64) {
	d, norm := len(m.y), Tiny
	for _, i := range g.core {
		sum := 0.0
		for _, j := range g.core {
			sum += math.Abs(g.jacobian[i*d+j])
		}
		norm = max(norm, sum)
	}
	// That is half of I + (I + A)².
	tau = 0.25 / norm
	first, root := &g.powers[0], &g.powers[1]
	root.Reset(len(g.core))
	for row, i := range g.core {
		for column, j := range g.core {
			*root.At(row, column) = m.direction * tau * g.jacobian[i*d+j]
		}
		*root.At(row, row)++
	}
	first.Square(root, 1e-100)
	for row := range g.core {
		*first.At(row, row)++
		for column := range g.core {
			*first.At(row, column) /= 2
		}
	}
	return tau
}
