package linalg

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"
)

var testShifts = [Shifts]complex128{9, 8 + 3i, 7 - 6i, 4 + 10i}

// bothWays runs a test on the assembly, if there is any, and on its twin.
func bothWays(t *testing.T, test func(t *testing.T)) {
	defer func(v, w bool) { vectorised, wide = v, w }(vectorised, wide)
	t.Run("default", test)
	wide = false
	t.Run("narrow", test)
	vectorised = false
	t.Run("go", test)
}

func randomVectors(rng *rand.Rand, n int) []Vector {
	all := make([]Vector, n)
	for i := range n * Lanes {
		all[i/Lanes][i%Lanes] = rng.NormFloat64()
	}
	return all
}

// torus couples each cell of a side by side grid to its four neighbours.
func torus(side int) (pattern [][]int) {
	for i := range side * side {
		x, y := i%side, i/side
		pattern = append(pattern, []int{i, y*side + (x+1)%side, y*side + (x+side-1)%side, (y+1)%side*side + x, (y+side-1)%side*side + x})
	}
	return pattern
}

func TestSolutionsSatisfyTheirSystems(t *testing.T) {
	bothWays(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(1, 2))
		for trial := range 200 {
			n, density := 1+rng.IntN(150), math.Pow(rng.Float64(), 4)
			shifted, pattern := n-rng.IntN(min(n, 4)), make([][]int, n)
			var entries []float64
			for i := range pattern {
				for _, j := range rng.Perm(n) {
					if i == j && i >= shifted {
						pattern[i], entries = append(pattern[i], j), append(entries, 20)
					} else if rng.Float64() < density || trial%3 == 0 && (i == 0 || j == 0) {
						pattern[i], entries = append(pattern[i], j), append(entries, rng.NormFloat64()/math.Sqrt(float64(n)))
					}
				}
			}
			m, b := NewShifted(Plan(pattern, n*n), shifted, testShifts), randomVectors(rng, n)
			x := slices.Clone(b)
			m.Factor(math.NaN(), entries) // must leave no trace
			m.Factor(-2, entries)
			m.Solve(x)
			for k, s := range testShifts {
				at := func(v Vector) complex128 { return complex(v[k], v[Shifts+k]) }
				rest := entries
				for i, columns := range pattern {
					sum := -at(b[i])
					if i < shifted {
						sum += s * at(x[i])
					}
					for _, j := range columns {
						sum, rest = sum+complex(-2*rest[0], 0)*at(x[j]), rest[1:]
					}
					if !(cmplx.Abs(sum) < 1e-11) {
						t.Fatalf("trial %d: row %d of system %d is off by %v", trial, i, k, sum)
					}
				}
			}
		}
	})
}

func TestHugePivotsDoNotOverflow(t *testing.T) {
	bothWays(t, func(t *testing.T) {
		m, x := NewShifted(Plan([][]int{{0}}, 1), 1, testShifts), []Vector{{3e200}}
		m.Factor(1, []float64{1e200})
		if m.Solve(x); math.Abs(x[0][0]-3) > 1e-14 {
			t.Errorf("got %v, want 3", x[0][0])
		}
	})
}

func TestOrderKeepsFillLow(t *testing.T) {
	const n = 2500
	chain, star, places := make([][]int, n), make([][]int, n), rand.New(rand.NewPCG(3, 4)).Perm(n)
	for k := 1; k < n; k++ {
		a, b := places[k-1], places[k]
		chain[a], chain[b] = append(chain[a], b), append(chain[b], a)
		star[0], star[k] = append(star[0], k), []int{0}
	}
	// Trees need no fill. The torus would have 500,000 entries as a band.
	for name, c := range map[string]struct {
		pattern [][]int
		most    int
	}{"chain": {chain, 3*n - 2}, "star": {star, 3*n - 2}, "torus": {torus(50), 135_000}} {
		if e := Plan(c.pattern, n*n); e.Entries() > c.most {
			t.Errorf("the %s has %d entries, want at most %d", name, e.Entries(), c.most)
		} else if Plan(c.pattern, e.Entries()-1) != nil {
			t.Errorf("the %s passes its limit", name)
		}
	}
}

func TestVectorLoops(t *testing.T) {
	bothWays(t, func(t *testing.T) {
		const n = 5
		rng := rand.New(rand.NewPCG(5, 6))
		m, src, first := Mixer(randomVectors(rng, Lanes)), randomVectors(rng, n), randomVectors(rng, n+1)
		image, added, sum := slices.Clone(first), slices.Clone(first), slices.Clone(first)
		largest := make([]float64, n+1)
		image[0][0] = math.NaN()
		m.Apply(image, src)
		m.AddTo(added, 3, src)
		Accumulate(sum, src, largest)
		for i := range n * Lanes {
			i, l, want := i/Lanes, i%Lanes, 0.0
			for k := range Lanes {
				want += m[k][l] * src[i][k]
			}
			if !(math.Abs(image[i][l]-want)+math.Abs(added[i][l]-want-3*first[i][l]) < 1e-13) ||
				sum[i][l] != first[i][l]+src[i][l] ||
				largest[i] != max(slices.Max(src[i][:]), -slices.Min(src[i][:])) {
				t.Fatalf("lane %d of vector %d is wrong", l, i)
			}
		}
		if last := first[n]; image[n] != last || added[n] != last || sum[n] != last || largest[n] != 0 {
			t.Error("a loop wrote past its end")
		}
	})
}

func BenchmarkTorus(b *testing.B) {
	pattern := torus(64)
	e := Plan(pattern, math.MaxInt32)
	m, entries, x := NewShifted(e, len(pattern), testShifts), slices.Repeat([]float64{4, -1, -1, -1, -1}, len(pattern)), make([]Vector, len(pattern))
	for name, do := range map[string]func(){
		"plan": func() { Plan(pattern, math.MaxInt32) }, "factor": func() { m.Factor(1, entries) }, "solve": func() { m.Solve(x) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				do()
			}
			b.ReportMetric(e.Work, "work")
			b.ReportMetric(float64(e.Entries()), "entries")
		})
	}
}
