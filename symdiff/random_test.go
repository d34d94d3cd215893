package symdiff_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pnodegen/pnodegen/symdiff"
)

// point holds the time, the states and the parameters.
type point [3][]float64

func (p point) eval(nodes ...*symdiff.Node) []float64 {
	return symdiff.Eval(nodes, func(s symdiff.Slot) float64 { return p[s.Buffer][s.Index] })
}

func near(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*(1+math.Abs(want))
}

// randomField returns three equations that use op, and a point where all their nodes are of
// ordinary size.
func randomField(r *rand.Rand, op symdiff.Op) (*symdiff.Graph, []*symdiff.Node, point) {
	g := symdiff.NewGraph()
	var p point
	var pool []*symdiff.Node
	for buffer, size := range []int{1, 3, 1} {
		for i := range size {
			p[buffer], pool = append(p[buffer], 4*r.Float64()-1.5), append(pool, g.Load(buffer, i))
		}
	}
	ops := symdiff.Ops()
	for len(pool) < 14 {
		next := []symdiff.Op{op, symdiff.Add, symdiff.Mul, ops[r.IntN(len(ops))]}[r.IntN(4)]
		args := make([]*symdiff.Node, next.Arity())
		for i := range args {
			args[i] = pool[r.IntN(len(pool))]
		}
		if next == symdiff.Polygamma {
			args[0] = g.Const(float64(r.IntN(3)))
		}
		n := g.Apply(next, args...)
		if v := math.Abs(p.eval(n)[0]); v < 20 && (v > 0.05 || next >= symdiff.Less && next <= symdiff.Floor) {
			pool = append(pool, n)
		}
	}
	return g, pool[len(pool)-3:], p
}

func TestJacobianMatchesFiniteDifferences(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, op := range symdiff.Ops() {
		checked := 0
		for range 40 {
			g, f, p := randomField(r, op)
			columns, jac := symdiff.Sparsity(f, symdiff.StateBuffer), g.Jacobian(f, symdiff.StateBuffer)
			diagonal := p.eval(g.Diagonal(f, symdiff.StateBuffer)...)
			for i := range f {
				for j, y := range p[symdiff.StateBuffer] {
					difference := func(h float64) float64 {
						defer func() { p[symdiff.StateBuffer][j] = y }()
						p[symdiff.StateBuffer][j] = y + h
						above := p.eval(f[i])[0]
						p[symdiff.StateBuffer][j] = y - h
						return (above - p.eval(f[i])[0]) / (2 * h)
					}
					got, want := 0.0, difference(1e-6)
					if at := slices.Index(columns[i], j); at >= 0 {
						got = p.eval(jac[i][at])[0]
					}
					if !near(difference(1e-5), want, 1e-6) {
						continue // too near a switch or a pole
					}
					if checked++; !near(got, want, 1e-6) || i == j && diagonal[i] != got {
						t.Fatalf("%v: entry (%d, %d) is %v, want %v; the diagonal is %v", op, i, j, got, want, diagonal)
					}
				}
			}
		}
		if checked < 300 {
			t.Errorf("%v: only %d entries were checked", op, checked)
		}
	}
}

// Each coefficient is the derivative along the solution of the one before, over its degree.
func TestTaylorMatchesRepeatedJacobians(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for _, op := range symdiff.Ops() {
		for range 10 {
			g, f, p := randomField(r, op)
			series, field := g.Taylor(f, 6, g.Const(1)), p.eval(f...)
			for k := 1; k < len(series); k++ {
				columns, got := symdiff.Sparsity(series[k-1], symdiff.StateBuffer), p.eval(series[k]...)
				for i, row := range g.Jacobian(series[k-1], symdiff.StateBuffer) {
					want := p.eval(g.Diagonal(series[k-1][i:i+1], symdiff.TimeBuffer)...)[0]
					for at, v := range p.eval(row...) {
						want += v * field[columns[i][at]]
					}
					if want /= float64(k); !near(got[i], want, 1e-6) {
						t.Fatalf("%v: coefficient %d of state %d is %v, want %v", op, k, i, got[i], want)
					}
				}
			}
		}
	}
}

func TestTaylorGrowsPolynomially(t *testing.T) {
	for _, op := range symdiff.Ops() {
		size := func(order int) int {
			g := symdiff.NewGraph()
			y := g.Load(symdiff.StateBuffer, 0)
			args := []*symdiff.Node{g.Load(symdiff.ParamBuffer, 0), y, g.Mul(y, y)}
			if op.Arity() == 1 {
				args = args[1:]
			}
			return len(symdiff.Sorted(g.Taylor([]*symdiff.Node{g.Apply(op, args[:op.Arity()]...)}, order, g.Const(1))[order]...))
		}
		if small, large := size(10), size(20); large > 9*small {
			t.Errorf("%v: %d nodes at order 10, but %d at order 20", op, small, large)
		}
	}
}

func TestSparseJacobianGrowsLinearly(t *testing.T) {
	const states = 5000
	g := symdiff.NewGraph()
	var f []*symdiff.Node
	for i := range states {
		f = append(f, g.Apply(symdiff.Sin, g.Mul(g.Load(symdiff.StateBuffer, i), g.Load(symdiff.StateBuffer, (i+1)%states))))
	}
	if jac := g.Jacobian(f, symdiff.StateBuffer); len(jac[states-1]) != 2 || g.Len() > 8*states {
		t.Errorf("%d nodes, and %d entries in the last row", g.Len(), len(jac[states-1]))
	}
}
