package fit

import (
	"math"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/solver/tangent"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// bowl is a quadratic model of the cost, in the coordinates of the axes.
type bowl struct {
	gradient  []float64
	curvature *mat.SymDense
}

// whiten returns the gradient of a shot's cost, and rows whose squares sum to its curvature, without
// the model's second derivatives. The first are those of the data's means. If expected, that curvature
// is Fisher's information; otherwise it is raised where that makes for safer steps.
func (p *plan) whiten(s *shot, of slopes, axes []axis, expected bool) (gradient []float64, rows tangent.Matrix) {
	n := len(axes)
	gradient, rows = make([]float64, n), tangent.NewMatrix(len(p.data), n)
	own := make([]float64, n) // curvature by a single unknown
	for i := range p.data {
		d, r, sigma := &p.data[i], s.residuals[i], s.sigma[i]
		_, rate := d.miss(s.mean[i])
		_, slope, curvature := d.Shape.penalty(r)
		spread := 1 + max(1, r*slope) // the curvature by the noise's logarithm
		if expected {
			if curvature, spread = 1, 2; d.Shape == Laplace {
				spread = 1
			}
		}
		floats.AddScaled(gradient, slope*rate/sigma, of.mean.Row(i))
		floats.ScaleTo(rows.Row(i), math.Sqrt(curvature)*rate/sigma, of.mean.Row(i))
		switch by := (1 - r*slope) / sigma; d.Sigma.source {
		case unknown:
			gradient[d.Sigma.index] += by
			own[d.Sigma.index] += spread / (sigma * sigma)
		case column:
			floats.AddScaled(gradient, by, of.sigma.Row(i))
			rows.Data = append(rows.Data, of.sigma.Row(i)...)
			floats.Scale(math.Sqrt(spread)/sigma, rows.Data[len(rows.Data)-n:])
		case fixed:
		}
	}
	widths := make([]float64, n)
	for k, a := range axes {
		prior := &p.Unknowns[k].Prior
		_, slope, curvature := prior.penalty(s.values[k])
		if expected && prior.Shape == Laplace {
			_, _, curvature = (&Prior{Normal, prior.Transform, prior.Centre, prior.Width, false}).penalty(s.values[k])
		}
		if gradient[k], widths[k] = gradient[k]+slope, a.width(s.values[k]); own[k]+curvature > 0 {
			rows.Data = append(rows.Data, make([]float64, n)...)
			rows.Data[len(rows.Data)-n+k] = math.Sqrt(own[k] + curvature)
		}
	}
	for i := range len(rows.Data) / n {
		floats.Mul(rows.Row(i), widths)
	}
	floats.Mul(gradient, widths)
	return gradient, rows
}

func newBowl(gradient []float64, rows tangent.Matrix) bowl {
	n := rows.Width
	b := bowl{gradient, mat.NewSymDense(n, nil)}
	upper := b.curvature.RawSymmetric().Data
	for i := range len(rows.Data) / n {
		row := rows.Row(i)
		for k, v := range row {
			if v != 0 {
				floats.AddScaled(upper[k*n+k:(k+1)*n], v, row[k:])
			}
		}
	}
	return b
}

// gain is how far the bowl falls over a step.
func (b bowl) gain(step []float64) float64 {
	v := mat.NewVecDense(len(step), step)
	return -floats.Dot(b.gradient, step) - mat.Inner(v, b.curvature, v)/2
}

// lowest returns the step within the bounds that minimises the bowl plus damping/2 times the step's
// square, or nil if rounding defeats that. It walks toward the minimum of the unknowns that are
// free, and pins each that meets a bound, or frees one that pulls away from it.
func (b bowl) lowest(axes []axis, values []float64, damping float64) []float64 {
	n := len(axes)
	step, down, up, pinned := make([]float64, n), make([]float64, n), make([]float64, n), make([]bool, n)
	for k, a := range axes {
		down[k], up[k] = a.room(values[k])
		pinned[k] = down[k] == up[k] || down[k] >= 0 && b.gradient[k] > 0 || up[k] <= 0 && b.gradient[k] < 0
	}
	for range 3*n + 1 {
		slope, toward := b.newton(step, pinned, damping)
		if toward == nil {
			return nil
		}
		share, blocker := 1.0, -1
		for k, v := range toward {
			if limit := (min(max(step[k]+v, down[k]), up[k]) - step[k]) / v; (step[k]+v < down[k] || step[k]+v > up[k]) && limit < share {
				share, blocker = limit, k
			}
		}
		if floats.AddScaled(step, share, toward); blocker >= 0 {
			if pinned[blocker], step[blocker] = true, up[blocker]; toward[blocker] < 0 {
				step[blocker] = down[blocker]
			}
			continue
		}
		freed := false
		for k := range n {
			if pull := slope[k] + b.times(k, toward); pinned[k] && !freed && (pull < 0 && step[k] < up[k] || pull > 0 && step[k] > down[k]) {
				pinned[k], freed = false, true
			}
		}
		if !freed {
			break
		}
	}
	return step
}

func (b bowl) times(row int, v []float64) (sum float64) {
	for k, x := range v {
		sum += b.curvature.At(row, k) * x
	}
	return sum
}

// newton returns the damped bowl's slope after a step, and the way on to its minimum.
func (b bowl) newton(step []float64, pinned []bool, damping float64) (slope, toward []float64) {
	n := len(step)
	slope, toward = make([]float64, n), make([]float64, n)
	// A unit diagonal makes the factorisation blind to the sizes of the columns.
	scale, system := make([]float64, n), mat.NewSymDense(n, nil)
	for k := range n {
		if slope[k] = b.gradient[k] + damping*step[k] + b.times(k, step); !pinned[k] {
			scale[k] = 1 / math.Sqrt(b.curvature.At(k, k)+damping)
		}
		for j := range k {
			system.SetSym(j, k, b.curvature.At(j, k)*scale[j]*scale[k])
		}
		system.SetSym(k, k, 1+1e-14)
		toward[k] = -slope[k] * scale[k]
	}
	root, ok := lapack64.Potrf(system.RawSymmetric())
	if !ok || fault.FirstNotFinite(toward) >= 0 {
		return nil, nil
	}
	lapack64.Potrs(root, blas64.General{Rows: n, Cols: 1, Data: toward, Stride: 1})
	floats.Mul(toward, scale)
	return slope, toward
}
