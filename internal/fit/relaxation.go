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
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// layer is what all relaxations of a plan share.
type layer struct {
	series   []series
	free     []int  // the unknown of each column of the chain, after the states
	readings int    // the most that a knot has
	measured []bool // for each state
	model    *abi.Model
	// spacing is the usual time between data, pace the time in which they change, and span the longest run.
	spacing, pace, span float64
}

// relaxation is a terrain over the unknowns and the whole trajectory, on which the ODE holds only up
// to a noise. A step is one pass of the smoother.
type relaxation struct {
	*plan
	*layer
	axes   []axis
	knots  []knot
	effort effort

	flows  bool      // whether links are solves, and not trapezoids
	memory float64   // about how long the ODE holds the trajectory against the data
	spread []float64 // of each state

	here, next *stance
	track      *chain.Track
	scan       *cpu.Scan
	marginal   []float64 // at the end of the last pass
	step       []float64
}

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
func (r *relaxation) pointSize() int { return r.d*r.linkSize() + r.layer.readings*(r.width()+1) }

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

func (r *relaxation) height() float64 { return r.here.cost }

func (r *relaxation) margins() (unit, noise float64) {
	return max(2*(r.here.links+r.here.readings)/float64(len(r.data)), 1e-12), 0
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

func (r *relaxation) propose(ctx context.Context, damping float64) (gain, length float64) {
	n := len(r.free)
	mean, std, slopes, curvatures := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	for j, k := range r.free {
		value := r.here.values[k]
		_, slope, curvature := r.Unknowns[k].Prior.penalty(value)
		width := r.axes[k].width(value)
		if slopes[j], curvatures[j] = slope*width, curvature*width*width+damping; r.axes[k].lower < r.axes[k].upper {
			mean[j], std[j] = -slopes[j]/curvatures[j], 1/math.Sqrt(curvatures[j])
		}
	}
	// The trajectory is damped in units of its spreads, and harder than the unknowns: it is what makes steps go wrong.
	reach := math.Sqrt(float64(len(r.knots)) / (10 * damping))
	for k := range r.knots {
		for i, spread := range r.spread {
			r.link(r.here.given, k, i)[:r.linkSize()][r.linkSize()-1] = reach * spread
		}
	}
	left := r.pass(ctx, mean, std)
	if !math.IsNaN(left) {
		if within := r.confine(std); within != nil {
			mean, left = within, r.pass(ctx, within, make([]float64, n))
		}
	}
	if math.IsNaN(left) {
		return 0, math.Inf(1)
	}
	gain = r.here.links + r.here.readings - left + damping*floats.Dot(r.step, r.step)/2
	for j, v := range mean {
		gain -= v * (slopes[j] + curvatures[j]*v/2)
	}
	squares := 0.0
	for k := range r.knots {
		for i, spread := range r.spread {
			moved := r.track.Row(r.track.Mean, k+1)[i] / (reach * spread)
			squares += moved * moved
		}
	}
	return gain + squares/2, max(floats.Norm(r.step, math.Inf(1)), min(math.Sqrt(squares/damping), longestStep))
}

// confine returns the best step within the bounds, or nil if the last pass kept to them.
func (r *relaxation) confine(std []float64) []float64 {
	axes, values, outside := make([]axis, len(r.free)), make([]float64, len(r.free)), false
	for j, k := range r.free {
		axes[j], values[j] = r.axes[k], r.here.values[k]
		down, up := axes[j].room(values[j])
		outside = outside || r.step[j] < down || r.step[j] > up
	}
	if !outside {
		return nil
	}
	cov, b := r.covariance(), bowl{make([]float64, len(axes)), mat.NewSymDense(len(axes), nil)}
	for j, s := range std {
		if s == 0 {
			cov.SetSym(j, j, 1)
		}
	}
	var root mat.Cholesky
	if root.Factorize(cov) {
		_ = root.InverseTo(b.curvature) // a poor one still gives a step, which is then tried
		for j := range axes {
			b.gradient[j] = -b.times(j, r.step)
		}
		if step := b.lowest(axes, values, 0); step != nil {
			return step
		}
	}
	return make([]float64, len(axes))
}

func (r *relaxation) try(ctx context.Context) float64 {
	next := r.next
	next.values, next.y = append(next.values[:0], r.here.values...), append(next.y[:0], r.here.y...)
	for j, k := range r.free {
		next.values[k] = r.axes[k].move(next.values[k], r.step[j])
	}
	for n := range r.knots {
		floats.Add(next.y[n*r.d:][:r.d], r.track.Row(r.track.Mean, n+1)[:r.d])
	}
	if r.linearise(ctx, next) != nil {
		return math.Inf(1)
	}
	return next.cost
}

func (r *relaxation) accept(context.Context) bool {
	r.here, r.next = r.next, r.here
	return true
}
