package fit

import (
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/solver/tangent"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
)

// posterior is the Gaussian about an optimum, in the coordinates of the axes.
type posterior struct {
	root     *mat.Dense // its left factor, with rows of zeros for unknowns on a bound
	verdicts []Verdict
	// inflation is the variance's factor for a noise that was estimated, and quantile that of a 95% interval.
	inflation, quantile, freedom float64
}

// blind is the singular value, for columns of unit length, below which the data do not see a direction.
// The slopes are good to a tenth of it.
const blind = 1e-6

// widest is the standard deviation of a logarithm at which a direction is cut short.
const widest = 10

// newPosterior inverts the information, but for directions that it does not see.
func (p *plan) newPosterior(s *shot, rows tangent.Matrix) posterior {
	n := len(p.axes)
	g := posterior{root: mat.NewDense(n, n, nil), verdicts: make([]Verdict, n), inflation: 1, quantile: distuv.UnitNormal.Quantile(0.975)}
	a, lengths := mat.NewDense(len(rows.Data)/n+n, n, append(slices.Clone(rows.Data), make([]float64, n*n)...)), make([]float64, n)
	g.freedom = float64(len(p.data))
	for k, axis := range p.axes {
		column := mat.Col(nil, k, a)
		// A move of a millionth of the axis changes nothing that the data could tell.
		if down, up := axis.room(s.values[k]); min(-down, up) < 1e-6 {
			g.verdicts[k] = AtBound
		} else if lengths[k] = floats.Norm(column, 2); !(lengths[k] > 1e-100) {
			g.verdicts[k] = Undetermined
		}
		if g.verdicts[k] != Determined {
			lengths[k] = math.Inf(1)
		} else if !p.noise[k] {
			g.freedom--
		}
		floats.Scale(1/lengths[k], column)
		a.SetCol(k, column)
	}
	var svd mat.SVD
	var v mat.Dense
	if !svd.Factorize(a, mat.SVDThinV) {
		g.verdicts = slices.Repeat([]Verdict{Undetermined}, n)
		return g
	}
	if p.estimatesNoise() {
		g.inflation = float64(len(p.data)) / max(g.freedom, 1e-3)
		g.quantile = distuv.StudentsT{Sigma: 1, Nu: max(g.freedom, 1)}.Quantile(0.975)
	}
	svd.VTo(&v)
	for j, value := range svd.Values(nil) {
		// Along a direction that spans decades of a rate, a straight line soon means nothing. It would
		// spread that rate's doubt over every unknown that the direction brushes.
		scale := math.Sqrt(g.inflation) / value
		for k, axis := range p.axes {
			if axis.lower > 0 && !p.noise[k] {
				scale = min(scale, widest*lengths[k]/math.Abs(v.At(k, j))/math.Sqrt(min(p.unit(s), 1)))
			}
		}
		for k := range n {
			if value > blind {
				g.root.Set(k, j, v.At(k, j)/lengths[k]*scale)
			} else if math.Abs(v.At(k, j)) > 1e-3 && g.verdicts[k] == Determined {
				g.verdicts[k] = Undetermined
			}
		}
	}
	return g
}

func (p *plan) estimatesNoise() bool { return p.modelled || slices.Contains(p.noise, true) }

// shift returns how far the optimum moves if the gradient changes so.
func (g *posterior) shift(gradient []float64) []float64 {
	var half, whole mat.VecDense
	half.MulVec(g.root.T(), mat.NewVecDense(len(gradient), gradient))
	whole.MulVec(g.root, &half)
	return floats.ScaleTo(make([]float64, len(gradient)), 1/g.inflation, whole.RawVector().Data)
}

// estimates gives the unknowns their bars. solver holds the solver's error in each coordinate.
func (p *plan) estimates(s *shot, g *posterior, solver []float64) (all []Estimate, correlation [][]float64) {
	nan, stds := math.NaN(), make([]float64, len(p.axes))
	for k, a := range p.axes {
		u, value := &p.Unknowns[k], s.values[k]
		stds[k] = math.Hypot(floats.Norm(g.root.RawRowView(k), 2), solver[k])
		e := Estimate{Name: u.Name, Value: value, Noise: p.noise[k], Std: stds[k] * a.width(value), SolverStd: math.Abs(solver[k]) * a.width(value)}
		if g.verdicts[k] == Determined && p.vague(s, g, k, e) {
			g.verdicts[k] = Undetermined
		}
		switch e.Verdict = g.verdicts[k]; {
		case e.Verdict != Determined:
			e.Std, e.SolverStd, e.Lower, e.Upper = nan, nan, nan, nan
		case p.noise[k]:
			// Its square follows a chi-squared law, which the information has the degrees of freedom of.
			count := g.inflation / (2 * stds[k] * stds[k])
			law := distuv.ChiSquared{K: max(count/g.inflation, 0.5)}
			e.Lower, e.Upper = value*math.Sqrt(count/law.Quantile(0.975)), value*math.Sqrt(count/law.Quantile(0.025))
		case a.lower > 0:
			e.Lower, e.Upper = a.move(value, -g.quantile*stds[k]), a.move(value, g.quantile*stds[k])
		default:
			e.Lower, e.Upper = value-g.quantile*e.Std, value+g.quantile*e.Std
		}
		e.Lower, e.Upper = max(e.Lower, u.Lower), min(e.Upper, u.Upper)
		all = append(all, e)
	}
	for k := range all {
		row := slices.Repeat([]float64{nan}, len(all))
		for j := range row {
			if g.verdicts[k] == Determined && g.verdicts[j] == Determined {
				row[j] = min(max((floats.Dot(g.root.RawRowView(k), g.root.RawRowView(j))+solver[k]*solver[j])/(stds[k]*stds[j]), -1), 1)
			}
		}
		if g.verdicts[k] == Determined {
			row[k] = 1
		}
		correlation = append(correlation, row)
	}
	return all, correlation
}

// vague reports whether a bar is so wide that the Gaussian behind it means nothing: wider than the value,
// and than its start if it may be near zero, or than its bounds. A stated noise may be a mere weight,
// so smaller residuals count in its place.
func (p *plan) vague(s *shot, g *posterior, k int, e Estimate) bool {
	u, std := &p.Unknowns[k], e.Std*math.Sqrt(min(p.unit(s), 1))
	if u.Prior.Shape != Flat {
		return !(std < math.Inf(1))
	}
	size := math.Abs(e.Value)
	if p.axes[k].lower <= 0 && u.Upper >= 0 {
		size = max(size, u.size()/2)
	}
	return !(std < size) || 2*std > u.Upper-u.Lower || g.freedom < 1 && p.estimatesNoise()
}
