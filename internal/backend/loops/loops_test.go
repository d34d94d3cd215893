package loops_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pnodegen/pnodegen/internal/backend/isa"
	"github.com/pnodegen/pnodegen/internal/backend/loops"
	"github.com/pnodegen/pnodegen/internal/base/memory"
	"github.com/pnodegen/pnodegen/internal/ir/layout"
	"github.com/pnodegen/pnodegen/internal/ir/matrix"
	"github.com/pnodegen/pnodegen/kernels"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// trial records a program whose matrices are gonum's.
type trial struct {
	matrix.Builder
	*rand.Rand
	buffers [][]float64
}

func (c *trial) random(rows, cols int) *mat.Dense {
	m := mat.NewDense(rows, cols, nil)
	m.Apply(func(_, _ int, _ float64) float64 { return c.NormFloat64() }, m)
	return m
}

func (c *trial) argument(m *mat.Dense) (matrix.Argument, matrix.Field) {
	var r matrix.Record
	f := r.Dense(m.Dims())
	c.buffers = append(c.buffers, m.RawMatrix().Data)
	return c.Argument("m", r), f
}

func (c *trial) load(m mat.Matrix) matrix.View {
	arg, f := c.argument(mat.DenseCopyOf(m))
	return arg.Load(f)
}

// place returns m as it is, or as the transpose of its transpose.
func (c *trial) place(m *mat.Dense) matrix.View {
	if c.IntN(2) == 0 {
		return c.load(m.T()).T()
	}
	return c.load(m)
}

// result returns a matrix that run fills with v.
func (c *trial) result(v matrix.View) *mat.Dense {
	m := mat.NewDense(v.Rows, v.Cols, nil)
	arg, f := c.argument(m)
	arg.Store(f, v)
	return m
}

// run runs the program on each instruction set, in a workspace of NaN that ends at a guard.
func (c *trial) run(t *testing.T, check func() bool) {
	t.Helper()
	var vector []float64
	for _, set := range isa.All() {
		r := loops.Compile(&c.Program, set)
		work := append(slices.Repeat([]float64{math.NaN()}, r.Work), make([]float64, 16)...)
		if r.Run(work, c.buffers); !check() || slices.Max(work[r.Work:]) != 0 {
			t.Fatalf("%v is wrong, or writes past the workspace, for the buffers %v", set, c.Buffers)
		}
		if all := slices.Concat(c.buffers...); vector != nil && !slices.Equal(all, vector) {
			t.Fatalf("%v differs from the other vector set", set)
		} else if set != abi.Scalar {
			vector = all
		}
	}
}

func trials(do func(c *trial, size func() int)) {
	for seed := range uint64(300) {
		c := &trial{Rand: rand.New(rand.NewPCG(seed, 1))}
		do(c, func() int { return 1 + c.IntN([]int{3, 12, 60}[c.IntN(3)]) })
	}
}

func TestProductInABlock(t *testing.T) {
	trials(func(c *trial, size func() int) {
		rows, depth, cols := size(), size(), size()
		whole, a, b := c.random(rows+2, cols+2), c.random(rows, depth), c.random(depth, cols)
		dst := c.place(whole)
		c.MulAdd(dst.Block(1, 1, rows, cols), -0.5, c.place(a), c.place(b))
		got, product := c.result(dst), &mat.Dense{}
		product.Mul(a, b)
		product.Scale(-0.5, product)
		inner := whole.Slice(1, rows+1, 1, cols+1).(*mat.Dense)
		inner.Add(inner, product)
		c.run(t, func() bool { return mat.EqualApprox(got, whole, 1e-13) })
	})
}

func TestEntrywiseInABlock(t *testing.T) {
	trials(func(c *trial, size func() int) {
		rows, cols := size(), size()
		whole, a := c.random(rows+2, cols+2), c.random(rows, cols)
		by := c.random([]int{1, rows}[c.IntN(2)], []int{1, cols}[c.IntN(2)])
		dst := c.place(whole)
		block := dst.Block(1, 1, rows, cols)
		c.Set(block, 1, c.Times(c.place(a), c.place(by)))
		c.Add(block, 3, c.place(a))
		got, inner := c.result(dst), whole.Slice(1, rows+1, 1, cols+1).(*mat.Dense)
		r, s := by.Dims()
		inner.Apply(func(i, j int, v float64) float64 { return v * (3 + by.At(i%r, j%s)) }, a)
		c.run(t, func() bool { return mat.EqualApprox(got, whole, 1e-14) })
	})
}

func TestSolve(t *testing.T) {
	trials(func(c *trial, size func() int) {
		n := size()
		lower, want, right := c.random(n, n), c.random(n, size()), &mat.Dense{}
		lower.Apply(func(i, j int, v float64) float64 { return []float64{0, 9 + v, v}[1+max(-1, min(i-j, 1))] }, lower)
		right.Mul(lower, want)
		x := c.place(right)
		c.Solve(c.place(lower), x)
		got := c.result(x)
		c.run(t, func() bool { return mat.EqualApprox(got, want, 1e-12) })
	})
}

// Modified Gram-Schmidt keeps l l' = a a' even where the rows nearly depend on each other. The
// classical kind does not.
func TestFactorOfHardMatrices(t *testing.T) {
	trials(func(c *trial, size func() int) {
		rows, rank, cols := size(), size(), size()
		a, noise, zero := &mat.Dense{}, math.Pow10(-c.IntN(18)), c.IntN(2*rows)
		a.Mul(c.random(rows, rank), c.random(rank, cols))
		a.Apply(func(i, j int, v float64) float64 {
			if i == zero || j > i+cols/2 {
				return 0
			}
			return v + noise*c.NormFloat64()
		}, a)
		lower, orthogonal := c.Triangularise(c.load(a))
		used := 1 + c.IntN(cols)
		l, q := c.result(lower), c.result(orthogonal.Columns(0, used))
		c.run(t, func() bool {
			var back, square, want mat.Dense
			back.Mul(l, q)
			square.Mul(l, l.T())
			want.Mul(a, a.T())
			for i := range rows {
				if l.At(i, i) <= 0 || slices.ContainsFunc(l.RawRowView(i)[i+1:], func(v float64) bool { return v != 0 }) {
					return false
				}
			}
			return mat.EqualApprox(&back, a.Slice(0, rows, 0, used), 1e-12) && mat.EqualApprox(&square, &want, 1e-13*(1+mat.Max(&want)))
		})
	})
}

func TestSymmetricField(t *testing.T) {
	for _, n := range []int{1, 5, 9, 30} {
		var r matrix.Record
		f, c := r.Symmetric(n), &trial{Rand: rand.New(rand.NewPCG(1, 1))}
		packed, want := c.random(1, f.Size).RawRowView(0), mat.NewDense(n, n, nil)
		want.Apply(func(i, j int, _ float64) float64 { return packed[max(i, j)*(max(i, j)+1)/2+min(i, j)] }, want)
		c.buffers = append(c.buffers, packed)
		got := c.result(c.Argument("packed", r).Load(f))
		c.run(t, func() bool { return mat.Equal(got, want) })
	}
}

// BenchmarkKernels times the kernels of a step for a ring of states, at order 3.
func BenchmarkKernels(b *testing.B) {
	for _, d := range []int{2, 4, 6, 10, 16, 32, 64} {
		sparsity := make([][]int, d)
		for i := range sparsity {
			sparsity[i] = []int{min(i, (i+1)%d), max(i, (i+1)%d)}
		}
		shape := kernels.Shape(sparsity, 3, nil)
		for _, name := range []string{layout.Forward, layout.Backward, layout.Absorb} {
			for _, set := range isa.All() {
				b.Run(fmt.Sprintf("%s/%v/states=%d", name, set, d), func(b *testing.B) {
					p, c := kernels.Trace(name, shape), trial{Rand: rand.New(rand.NewPCG(1, 1))}
					for _, buffer := range p.Buffers {
						c.buffers = append(c.buffers, c.random(1, buffer.Size).RawRowView(0))
					}
					var work []float64
					r, start := loops.Compile(p, set), slices.Clone(c.buffers[0])
					defer memory.Borrow(memory.Part{Slice: &work, N: r.Work}).Return()
					for b.Loop() {
						copy(c.buffers[0], start)
						r.Run(work, c.buffers)
					}
				})
			}
		}
	}
}
