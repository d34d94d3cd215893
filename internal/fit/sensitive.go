package fit

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/pnodegen/pnodegen/internal/solver/tangent"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// chaotic is the growth of a small change past which a result may stay relaxed. The exact likelihood's
// valley is then too narrow to find, and far narrower than the initial values are ever known.
// Past hopeless, rounding alone would hide it.
const chaotic, hopeless = 1e3, 1e7

// useFlows links the knots by solves, which need only those that have data.
func (r *relaxation) useFlows() {
	var knots []knot
	var y []float64
	for n, k := range r.knots {
		if k.first || k.readings != nil || k.t-knots[len(knots)-1].t > r.pace {
			knots, y = append(knots, k), append(y, r.here.y[n*r.d:][:r.d]...)
		}
	}
	r.knots, r.here.y, r.flows, r.effort.rtol = knots, y, true, roughRTol
	r.memory = min(3*r.memory, r.span)
}

// amplification is the most by which the links grow a change of the states within a run.
func (r *relaxation) amplification() (most float64) {
	change, next, growth := make([]float64, r.d), make([]float64, r.d), 0.0
	for n, k := range r.knots {
		for i := range next {
			row := r.link(r.here.given, n, i)
			if next[i] = -floats.Dot(row[r.width()+1:], change) / row[i] / r.spread[i]; k.first {
				next[i], growth = 1/math.Sqrt(float64(r.d+i)), 1
			}
		}
		size := floats.Norm(next, 2) + 1e-300
		floats.MulTo(change, next, r.spread)
		floats.Scale(1/size, change)
		growth = min(growth*size, 1e100)
		most = max(most, growth)
	}
	return most
}

// shot scores the relaxed trajectory against the data. It is nil if that fails.
func (r *relaxation) shot() *shot {
	s := r.newShot(r.here.values, r.effort)
	for k := range r.runs {
		r.read(s, &r.runs[k], r.here.legs[k], func(t float64, y []float64) { copy(y, r.here.y[r.knotAt(k, t)*r.d:]) })
	}
	if r.fitNoise(s); r.score(s) != nil {
		return nil
	}
	return s
}

// knotAt returns a run's last knot that is not after t.
func (r *relaxation) knotAt(run int, t float64) int {
	return sort.Search(len(r.knots), func(n int) bool { return r.knots[n].run > run || r.knots[n].run == run && r.knots[n].t > t }) - 1
}

// finish goes down with the data's own weights, scaled to the size of the residuals.
func (r *relaxation) finish(ctx context.Context) (at *shot, converged bool) {
	r.axes, r.effort.rtol = slices.Clone(r.plan.axes), 1e-8
	for range 2 {
		if at = r.shot(); at == nil {
			return nil, false
		}
		scale := math.Sqrt(r.unit(at))
		r.weigh(func(i int) float64 { return scale * at.sigma[i] })
		if r.restart(ctx) != nil {
			return nil, false
		}
		descend(ctx, r, 1, descent{steps: 50, tolerance: 1e-4})
	}
	gain, length := r.propose(ctx, 1)
	return r.shot(), length < math.Inf(1) && gain < 0.01
}

// leverage is about how many data the trajectory's freedom can fit by itself. It smooths data that are pure
// noise: the misfit of that is their number less the leverage.
func (r *relaxation) leverage(ctx context.Context) float64 {
	r.propose(ctx, 1e-6)
	own, random, count := r.here.given, rand.New(rand.NewPCG(1, 1)), 0.0
	r.here.given = slices.Clone(own)
	defer func() { r.here.given = own }()
	for n, k := range r.knots {
		for i := range r.d {
			r.link(r.here.given, n, i)[r.width()] = 0
		}
		for j := range k.readings {
			r.reading(r.here.given, n, j)[r.width()] = float64(2*random.IntN(2) - 1)
			count++
		}
	}
	still := make([]float64, len(r.free))
	return count - 2*r.pass(ctx, still, still)
}

// information returns rows like those of whiten. They are the inverse root of the unknowns' covariance,
// with the trajectory integrated out.
func (r *relaxation) information(ctx context.Context, at *shot) tangent.Matrix {
	// Without slopes of the means, whiten gives the rows of the noises and the priors alone.
	_, rows := r.whiten(at, r.newSlopes(), r.axes, true)
	for i := range len(rows.Data) / rows.Width {
		for _, k := range r.free {
			rows.Row(i)[k] = 0
		}
	}
	var root mat.Cholesky
	var lower mat.TriDense
	if r.propose(ctx, 1e-6); r.marginal == nil || !root.Factorize(r.covariance()) {
		return rows
	}
	root.LTo(&lower)
	_ = lower.InverseTri(&lower) // if it is near singular, the bars say so
	for i := range r.free {
		row := make([]float64, rows.Width)
		for j, k := range r.free {
			row[k] = lower.At(i, j) * math.Sqrt(r.unit(at))
		}
		rows.Data = append(rows.Data, row...)
	}
	return rows
}
