package fit

import (
	"context"
	"math"

	"github.com/pnodegen/pnodegen/internal/solver/tangent"
	"gonum.org/v1/gonum/mat"
)

// Curves returns each column of the fitted model in one experiment, at times that ascend from its start.
// The standard deviations are those that the unknowns' uncertainty gives the curve, without the noise.
func (r *Result) Curves(ctx context.Context, experiment int, times []float64) ([]Curve, error) {
	o := r.optimum
	curves := make([]Curve, len(o.sizes))
	if o.relaxation != nil && len(o.Experiments[experiment].Data) > 0 {
		return curves, o.relaxation.trace(ctx, &o.Experiments[experiment], times, curves)
	}
	asked, err := o.withData(func(e *Experiment) (data []Datum) {
		for n := 0; e == &o.Experiments[experiment] && n < len(times)*len(curves); n++ {
			data = append(data, Datum{T: times[n/len(curves)], Column: n % len(curves), Sigma: Fixed(1)})
		}
		return data
	})
	if err != nil {
		return nil, err
	}
	asked.smallest, asked.sizes = o.smallest, o.sizes
	s, err := asked.predict(ctx, o.shot.values, effort{rtol: max(o.shot.rtol, 1e-8), pieces: mostPieces})
	if err != nil {
		return nil, err
	}
	slopes, err := asked.differentiate(ctx, s)
	if err != nil {
		return nil, err
	}
	var moved mat.VecDense
	for i, d := range asked.data {
		row := slopes.mean.Row(i)
		for k, a := range o.axes {
			row[k] *= a.width(s.values[k])
		}
		moved.MulVec(o.posterior.root.T(), mat.NewVecDense(len(row), row))
		curves[d.Column].add(s.mean[i], moved.Norm(2))
	}
	return curves, nil
}

func (c *Curve) add(mean, std float64) { c.Mean, c.Std = append(c.Mean, mean), append(c.Std, std) }

// trace solves from the knot before each time. The bars are the smoother's at that knot.
func (r *relaxation) trace(ctx context.Context, e *Experiment, times []float64, curves []Curve) error {
	run := 0
	for r.runs[run].Experiment != e {
		run++
	}
	l, y := r.here.legs[run], make([]float64, r.d)
	outputs := tangent.NewFunction(l.Model.Slopes.Outputs, r.d, l.Params)
	for _, t := range times {
		n := r.knotAt(run, max(t, e.T0))
		if copy(y, r.here.y[n*r.d:]); t > r.knots[n].t {
			curve, fired, err := l.Follow(ctx, r.knots[n].t, t, y)
			if err != nil {
				return r.explain(&r.runs[run], err)
			}
			stateAt(curve, fired, t, y)
		}
		stds := r.track.Row(r.track.Std, n+1)
		for i, v := range y {
			curves[i].add(v, stds[i])
		}
		outputs.At(t, y)
		for i, v := range outputs.Values {
			std := 0.0
			for k, j := range outputs.Sparsity[i] {
				if j < r.d {
					std += math.Abs(outputs.Slopes[i][k]) * stds[j]
				}
			}
			curves[r.d+i].add(v, std)
		}
	}
	return nil
}
