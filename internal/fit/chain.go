package fit

import (
	"context"
	"math"

	"github.com/pnodegen/pnodegen/internal/backend/isa"
	"github.com/pnodegen/pnodegen/internal/engine/chain"
	"github.com/pnodegen/pnodegen/internal/engine/cpu"
	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
	"github.com/pnodegen/pnodegen/internal/ir/layout"
	"github.com/pnodegen/pnodegen/kernels"
	"github.com/pnodegen/pnodegen/runtime/abi"
	"gonum.org/v1/gonum/mat"
)

// chainModel returns the filter for that many states, unknowns and readings.
func (p *plan) chainModel(free, readings int) *abi.Model {
	type key struct{ free, readings int }
	if known, ok := p.Model.Cache.Load(key{free, readings}); ok {
		return known.(*abi.Model)
	}
	n, factors := p.d+free, kernels.Linked(p.d, free, readings)
	m := &abi.Model{States: make([]string, n), Order: 1, Sparsity: make([][]int, n), Full: func(set abi.ISA) *abi.Filter {
		if set != abi.Scalar {
			return nil
		}
		return &abi.Filter{Version: abi.Version, Lanes: 1, Factors: factors, Kernels: map[string]abi.Kernel{layout.Linearise: {Run: func(*abi.Call) {}}}}
	}}
	if compile := p.Model.Slopes.Chain; compile != nil {
		m = compile(n, factors)
	}
	known, _ := p.Model.Cache.LoadOrStore(key{free, readings}, m)
	return known.(*abi.Model)
}

// steps is the length of the chain. Points that say nothing round it up to whole vectors, which spares
// compiling the kernels for a tail.
func (r *relaxation) steps() int { return (len(r.knots) + 7) &^ 7 }

// width is the size of the chain's state.
func (r *relaxation) width() int { return r.d + len(r.free) }

func (r *relaxation) linkSize() int  { return r.width() + r.d + 2 }
func (r *relaxation) pointSize() int { return r.d*r.linkSize() + r.rows*(r.width()+1) }

// link returns the row of state i at knot n, without the damping that follows it.
func (r *relaxation) link(given []float64, n, i int) []float64 {
	return given[(n+1)*r.pointSize()+i*r.linkSize():][:r.linkSize()-1]
}

func (r *relaxation) reading(given []float64, n, j int) []float64 {
	return given[(n+1)*r.pointSize()+r.d*r.linkSize()+j*(r.width()+1):][:r.width()+1]
}

// restart takes up new knots, weights or looseness.
func (r *relaxation) restart(ctx context.Context) error {
	if r.scan == nil || len(r.track.T) != r.steps()+1 {
		r.close()
		r.track = &chain.Track{
			Grid: chain.NewUniform(0, 1, r.steps(), 1), Model: r.model, D: r.width(), Filters: 1, Shape: kernelset.Full(r.model, abi.Scalar).Shape,
		}
		r.track.Allocate()
		// The chain is one of corrections. The chunks depend on its length alone, and so does the rounding.
		r.track.Lin = make([]float64, len(r.track.Mean))
		r.scan = cpu.NewScan(r.track, cpu.Settings{ISA: isa.Best(), Threads: min(1+len(r.knots)/2000, 16)})
	}
	return r.linearise(ctx, r.here)
}

func (r *relaxation) close() {
	if r.scan != nil {
		_ = r.scan.Close()
		r.scan = nil
	}
}

// pass smooths once, from a Gaussian of the unknowns' step. It returns half the misfit.
func (r *relaxation) pass(ctx context.Context, mean, std []float64) float64 {
	x := &r.track.Shape.Marginal
	start := make([]float64, x.Size)
	for j := range r.free {
		i := r.d + j
		start[x.Mean.Off+i], start[x.Root.Off+i*(i+3)/2] = mean[j], std[j]
	}
	r.track.Given = r.here.given
	out, err := r.scan.Run(ctx, &chain.Pass{Span: chain.Span{To: r.steps(), First: r.track.Row(r.track.Lin, 0), Start: start}, Damping: 1, Diffusion: 1})
	if err != nil || !out.Finite {
		return math.NaN()
	}
	r.marginal, r.step = out.Marginal, out.Marginal[x.Mean.Off+r.d:][:len(r.free)]
	return out.Misfit / 2
}

// covariance is that of the unknowns' step, in the last pass.
func (r *relaxation) covariance() *mat.SymDense {
	root, lower := mat.NewDense(len(r.free), r.width(), nil), r.track.Shape.Marginal.Root.Of(r.marginal)
	for j := range r.free {
		i := r.d + j
		copy(root.RawRowView(j), lower[i*(i+1)/2:][:i+1])
	}
	var cov mat.SymDense
	cov.SymOuterK(1, root)
	return &cov
}
