package fit

import (
	"context"
	"math"

	"github.com/pnodegen/pnodegen/internal/engine/chain"
	"github.com/pnodegen/pnodegen/internal/engine/cpu"
	"github.com/pnodegen/pnodegen/runtime/abi"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// layer is what all relaxations of a plan share.
type layer struct {
	series   []series
	free     []int  // the unknown of each column of the chain, after the states
	rows     int    // the most readings that a knot has
	measured []bool // for each state
	model    *abi.Model
	// spacing is the usual time between data, pace the time in which they change, and span the longest run.
	spacing, pace, span float64
}

// oscillates is false for data that rise and fall but once, and so have no phase to get wrong.
func (l *layer) oscillates() bool { return l.span >= 8*l.pace }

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

func (r *relaxation) height() float64 { return r.here.cost }

func (r *relaxation) margins() (unit, noise float64) {
	return max(2*(r.here.links+r.here.readings)/float64(len(r.data)), 1e-12), 0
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
