package cpu_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pnodegen/pnodegen/internal/backend/isa"
	"github.com/pnodegen/pnodegen/internal/compiler"
	"github.com/pnodegen/pnodegen/internal/compiler/inprocess"
	"github.com/pnodegen/pnodegen/internal/engine/chain"
	"github.com/pnodegen/pnodegen/internal/engine/cpu"
	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
	"github.com/pnodegen/pnodegen/kernels"
	"github.com/pnodegen/pnodegen/runtime/abi"
	"gonum.org/v1/gonum/mat"
)

// A linked chain is a least-squares problem in the parameters and all corrections at once.
func TestLinksMatchDenseLeastSquares(t *testing.T) {
	const d, p, readings, steps = 2, 2, 1, 75
	m := inprocess.Load(compiler.Chain(d+p, kernels.Linked(d, p, readings)))
	track := &chain.Track{Grid: chain.NewUniform(0, 1, steps, 1), Model: m, D: d + p, Filters: 1, Shape: kernelset.Full(m, abi.Scalar).Shape}
	track.Allocate()
	track.Lin, track.Given = make([]float64, len(track.Mean)), make([]float64, track.Shape.Point.Given.Size)

	// The columns are the parameters, the corrections from the first point on, and the residuals.
	const last = p + d*(steps+1)
	random, dense, row := rand.New(rand.NewPCG(1, 2)), mat.NewDense(p+d+steps*(2*d+readings), last+1, nil), 0
	put := func(column, count int) {
		for k := range count {
			track.Given = append(track.Given, random.NormFloat64())
			dense.Set(row, column+k, track.Given[len(track.Given)-1])
		}
	}
	start := make([]float64, track.Shape.Marginal.Size)
	for ; row < p+d; row++ {
		dense.Set(row, row, 1)
		start[track.Shape.Marginal.Root.Off+row*(row+3)/2] = 1
	}
	for n := 1; n <= steps; n++ {
		for i := range d + readings {
			put(p+n*d, d)
			put(0, p)
			if put(last, 1); i < d {
				put(p+(n-1)*d, d)
				draw := 0.5 + random.Float64()
				track.Given, row = append(track.Given, draw), row+1
				dense.Set(row, p+n*d+i, 1/draw)
			}
			row++
		}
	}
	a := dense.Slice(0, row, 0, last)
	var want, left mat.VecDense
	modeltest.Must(t, want.SolveVec(a, dense.ColView(last)))
	left.MulVec(a, &want)
	left.SubVec(&left, dense.ColView(last))

	for _, set := range []abi.ISA{abi.Scalar, isa.Best()} {
		scan := cpu.NewScan(track, cpu.Settings{ISA: set, Threads: 1})
		out, err := scan.Run(t.Context(), &chain.Pass{Span: chain.Span{To: steps, First: track.Row(track.Lin, 0), Start: start}, Damping: 1, Diffusion: 1})
		modeltest.Must(t, err)
		modeltest.Must(t, scan.Close())
		worst := math.Abs(out.Misfit - mat.Dot(&left, &left))
		for n := 1; n <= steps; n++ {
			for i, got := range track.Row(track.Mean, n) {
				at := p + n*d + i
				if i >= d {
					at = i - d
				}
				worst = max(worst, math.Abs(got+want.AtVec(at)))
			}
		}
		if !(worst < 1e-10) {
			t.Errorf("on %v the scan is off by %g", set, worst)
		}
	}
}
