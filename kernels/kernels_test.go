package kernels_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pnodegen/pnodegen/internal/backend/isa"
	"github.com/pnodegen/pnodegen/internal/backend/loops"
	"github.com/pnodegen/pnodegen/internal/compiler"
	"github.com/pnodegen/pnodegen/internal/ir/layout"
	"github.com/pnodegen/pnodegen/internal/ir/matrix"
	"github.com/pnodegen/pnodegen/kernels"
	"github.com/pnodegen/pnodegen/symdiff"
)

// bench runs kernels on random records of one shape.
type bench struct {
	*layout.Shape
	random *rand.Rand
}

func eachShape(t *testing.T, test func(*testing.T, bench)) {
	for _, sparsity := range [][][]int{{{0}}, {{1}, {0, 1}}, {{0, 2}, {}, {0, 1, 2}}} {
		for _, order := range []int{1, 2, 4} {
			t.Run(fmt.Sprintf("d=%d/order=%d", len(sparsity), order), func(t *testing.T) {
				for seed := range uint64(5) {
					test(t, bench{kernels.Shape(sparsity, order, nil), rand.New(rand.NewPCG(seed, 1))})
				}
			})
		}
	}
}

func (b bench) numbers(n int) []float64 {
	v := make([]float64, n)
	for k := range v {
		v[k] = b.random.NormFloat64() / 2
	}
	return v
}

// run returns the kernel's last buffer, which it adds if it is missing.
func (b bench) run(name string, buffers ...[]float64) []float64 {
	p := loops.Compile(kernels.Trace(name, b.Shape), isa.Best())
	if len(buffers) < len(p.Buffers) {
		buffers = append(buffers, make([]float64, p.Buffers[len(buffers)].Size))
	}
	p.Run(slices.Repeat([]float64{math.NaN()}, p.Work), buffers)
	return buffers[len(buffers)-1]
}

func (b bench) points(n int) [][]float64 {
	points := make([][]float64, n)
	for k := range points {
		points[k] = b.numbers(b.Point.Size)
		points[k][b.Point.Ratio.Off] = 0.7 + 0.6*b.random.Float64()
		for i := range b.D {
			points[k][b.Point.Noise.Off+i] = 0.5 + b.random.Float64()
		}
	}
	return points
}

func (b bench) fold(points [][]float64) []float64 {
	e := make([]float64, b.Element.Size)
	b.Identity(e, 1)
	for k := range len(points) - 1 {
		b.run(layout.Absorb, e, points[k], points[k+1])
	}
	return e
}

// gram replaces a square root in a record by its square, which is unique.
func gram(record []float64, f matrix.Field) []float64 {
	out, index := slices.Clone(record), f.Index()
	at := func(i, k int) float64 {
		if place := index[i*f.Cols+k]; place >= 0 {
			return record[place]
		}
		return 0
	}
	for n, place := range index {
		if place >= 0 {
			out[place] = 0
			for k := range f.Cols {
				out[place] += at(n/f.Cols, k) * at(n%f.Cols, k)
			}
		}
	}
	return out
}

func same(t *testing.T, what string, got, want []float64) {
	t.Helper()
	scale := max(slices.Max(want), -slices.Min(want), 1)
	for k := range want {
		if !(math.Abs(got[k]-want[k]) <= 1e-9*scale) {
			t.Fatalf("%s: number %d is %v, want %v", what, k, got[k], want[k])
		}
	}
}

func TestFilteringOperatorIsAssociative(t *testing.T) {
	eachShape(t, func(t *testing.T, b bench) {
		unique := func(e []float64) []float64 { return gram(gram(e, b.Element.Root), b.Element.Info) }
		x, y, z := b.numbers(b.Element.Size), b.numbers(b.Element.Size), b.numbers(b.Element.Size)
		left := b.run(layout.Combine, b.run(layout.Combine, x, y), z)
		right := b.run(layout.Combine, x, b.run(layout.Combine, y, z))
		same(t, "(xy)z", unique(left), unique(right))

		points := b.points(7)
		cut := 1 + b.random.IntN(5)
		joined := b.run(layout.Combine, b.fold(points[:cut+1]), b.fold(points[cut:]))
		same(t, "two runs of steps", unique(joined), unique(b.fold(points)))
	})
}

func TestSmoothingOperatorIsAssociative(t *testing.T) {
	eachShape(t, func(t *testing.T, b bench) {
		x, y, z := b.numbers(b.Back.Size), b.numbers(b.Back.Size), b.numbers(b.Back.Size)
		left := b.run(layout.Compose, b.run(layout.Compose, x, y), z)
		right := b.run(layout.Compose, x, b.run(layout.Compose, y, z))
		same(t, "(xy)z", gram(left, b.Back.Removed), gram(right, b.Back.Removed))

		atOnce := b.numbers(b.Hindsight.Size)
		inTurn := slices.Clone(atOnce)
		b.run(layout.Retreat, atOnce, left)
		for _, element := range [][]float64{z, y, x} {
			b.run(layout.Retreat, inTurn, element)
		}
		same(t, "hindsight", atOnce, inTurn)
	})
}

func TestCrossingAnElementIsFilteringItsSteps(t *testing.T) {
	eachShape(t, func(t *testing.T, b bench) {
		points, crossed := b.points(6), b.numbers(b.Marginal.Size)
		stepped, resumed := slices.Clone(crossed), slices.Clone(crossed)
		var keeps [][]float64
		for k := range 5 {
			keeps = append(keeps, b.run(layout.Forward, stepped, points[k], points[k+1]))
		}
		back := b.run(layout.Cross, crossed, b.fold(points))
		b.run(layout.Resume, resumed, b.fold(points))
		same(t, "cross", crossed, stepped)
		same(t, "resume", resumed, stepped)

		atOnce := b.numbers(b.Hindsight.Size)
		inTurn := slices.Clone(atOnce)
		b.run(layout.Retreat, atOnce, back)
		for k := 4; k >= 0; k-- {
			b.run(layout.Backward, inTurn, keeps[k], points[k+1], make([]float64, b.Result.Size))
		}
		same(t, "hindsight", atOnce, inTurn)
	})
}

func TestUnrolledKernelsMatchTheLoops(t *testing.T) {
	b := bench{kernels.Shape([][]int{{1}, {0, 1}}, 3, nil), rand.New(rand.NewPCG(1, 2))}
	for _, name := range []string{
		layout.Tick, layout.Guess, layout.Predict, layout.Forward, layout.Backward, layout.Absorb,
		layout.Lead, layout.Follow, layout.Trail, layout.Weigh, layout.Move,
		layout.Combine, layout.Cross, layout.Resume, layout.Compose, layout.Retreat,
		layout.Between, layout.Draw,
	} {
		f := compiler.Unroll(kernels.Trace(name, b.Shape))
		var buffers [][]float64
		for _, buffer := range f.Buffers {
			buffers = append(buffers, b.numbers(buffer.Size))
		}
		if name == layout.Backward {
			buffers[4][b.Tally.Diffusion.Off] = 2
		}
		var roots []*symdiff.Node
		for _, s := range f.Stores {
			roots = append(roots, s.Value)
		}
		unrolled := symdiff.Eval(roots, func(s symdiff.Slot) float64 { return buffers[s.Buffer][s.Index] })
		b.run(name, buffers...)
		var looped []float64
		for _, s := range f.Stores {
			looped = append(looped, buffers[s.Slot.Buffer][s.Slot.Index])
		}
		same(t, name, unrolled, looped)
	}
}

func ExampleTrace() {
	p := kernels.Trace(layout.Forward, kernels.Single(2))
	fmt.Println(p.Name, p.Doc, p.Buffers)
	// Output: forward filters one step and keeps the way back. [{x 6} {a 7} {b 7} {keep 10}]
}
