package fit

import (
	"math"

	"github.com/pnodegen/pnodegen/internal/base/fault"
)

// tally sums a shot up. The cost is the negative log-likelihood and log-prior.
type tally struct {
	cost, nll, sse, chi2 float64
	residuals            []float64 // the model less each datum, over its noise
	// jitter is the mean square, over their noise, of errors in the means that are as large as the data.
	jitter float64
}

// apply returns the transformed number and the transform's slope. Below floor a logarithm goes on
// as its tangent, so that a model which is not positive still has a way to improve.
func (t Transform) apply(v, floor float64) (value, slope float64) {
	if t == Plain {
		return v, 1
	}
	at := max(v, floor)
	if value, slope = math.Log(at), 1/at; t == Log10 {
		value, slope = value*math.Log10E, slope*math.Log10E
	}
	return value + slope*(v-at), slope
}

// miss returns the transformed mean less the transformed datum, and its slope by the mean.
func (d *Datum) miss(mean float64) (miss, slope float64) {
	if d.Transform == Plain {
		return mean - d.Value, 1
	}
	// A mean that is not positive costs much, but leaves the other data their say.
	value, slope := d.Transform.apply(max(mean, 1e-100*d.Value), 0)
	measured, _ := d.Transform.apply(d.Value, 0)
	if mean < 1e-100*d.Value {
		slope = 0
	}
	return value - measured, slope
}

// penalty is the negative log-density of a distribution with unit width at r, with its slope. The
// curvature is that of a parabola which touches it there and lies above it.
func (s Shape) penalty(r float64) (cost, slope, curvature float64) {
	if s == Laplace {
		return math.Abs(r) + math.Ln2, r / max(math.Abs(r), 1e-4), 1 / max(math.Abs(r), 1e-4)
	}
	return (r*r + math.Log(2*math.Pi)) / 2, r, 1
}

// penalty is the prior's negative log-density, with its slope and curvature by the unknown.
func (prior *Prior) penalty(v float64) (cost, slope, curvature float64) {
	if prior.Shape == Flat {
		return 0, 0, 0
	}
	z, rate := prior.Transform.apply(v, 1e-300)
	cost, slope, curvature = prior.Shape.penalty((z - prior.Centre) / prior.Width)
	cost, slope = cost+math.Log(prior.Width), slope*rate/prior.Width
	if prior.OfValue && prior.Transform != Plain {
		cost, slope = cost-math.Log(rate), slope+1/v
	}
	return cost, slope, curvature * (rate / prior.Width) * (rate / prior.Width)
}

func (p *plan) priors(values []float64) (sum float64) {
	for k := range p.Unknowns {
		cost, _, _ := p.Unknowns[k].Prior.penalty(values[k])
		sum += cost
	}
	return sum
}

// leastNoise, relative to the data, keeps the likelihood of a perfect fit finite.
const leastNoise = 1e-9

// fitNoise gives each closed noise the value that suits the shot's residuals best: with n data, of
// which the normal ones have the squares q and the others the sizes a, the root of n s² = a s + q.
func (p *plan) fitNoise(s *shot) {
	type sums struct{ n, a, q, least float64 }
	all := make([]sums, len(p.Unknowns))
	for i := range p.data {
		if d := &p.data[i]; d.Sigma.source == unknown && p.closed[d.Sigma.index] {
			own, least := &all[d.Sigma.index], leastNoise
			if miss, _ := d.miss(s.mean[i]); d.Shape == Laplace {
				own.a += math.Abs(miss)
			} else {
				own.q += miss * miss
			}
			if d.Transform == Plain {
				least *= p.sizes[d.Column]
			}
			own.n, own.least = own.n+1, max(own.least, least)
		}
	}
	for k, own := range all {
		if own.n > 0 {
			best := (own.a + math.Sqrt(own.a*own.a+4*own.n*own.q)) / (2 * own.n)
			s.values[k] = min(max(best, own.least, p.axes[k].lower), p.axes[k].upper)
		}
	}
}

// score fills in the shot's noises and its tally.
func (p *plan) score(s *shot) error {
	s.tally = tally{residuals: make([]float64, len(p.data))}
	sigma, logSigma := 0.0, 0.0
	for k := range p.runs {
		r := &p.runs[k]
		for i := r.from; i < r.to; i++ {
			d := &p.data[i]
			if d.Sigma.source != column {
				s.sigma[i] = d.Sigma.of(s.values)
			}
			if s.sigma[i] != sigma {
				sigma, logSigma = s.sigma[i], math.Log(s.sigma[i])
			}
			miss, _ := d.miss(s.mean[i])
			residual := miss / sigma
			cost, _, _ := d.Shape.penalty(residual)
			if cost += logSigma; !fault.Finite(cost) || !fault.Finite(s.mean[i]) {
				return fault.New(fault.ErrNotFinite, "the model gives %s the value %v, with a noise of %v", p.describe(r, *d), s.mean[i], sigma)
			}
			size := p.sizes[d.Column] / sigma
			if d.Transform != Plain {
				_, rate := d.Transform.apply(d.Value, 0)
				cost, size = cost-math.Log(rate), 1/sigma
			}
			s.residuals[i] = residual
			s.nll, s.sse, s.chi2, s.jitter = s.nll+cost, s.sse+miss*miss, s.chi2+residual*residual, s.jitter+size*size
		}
	}
	if s.cost, s.jitter = s.nll+p.priors(s.values), s.jitter/float64(len(p.data)); !fault.Finite(s.cost + s.sse + s.chi2) {
		return fault.New(fault.ErrNotFinite, "the model is too far from the data for their likelihood to be computed")
	}
	return nil
}

// report returns a shot's score, with the data in the user's order.
func (p *plan) report(s *shot) Score {
	out := Score{SSE: s.sse, Chi2: s.chi2, NLL: s.nll}
	runs := p.runs
	for _, e := range p.Experiments {
		fitted, residuals := make([]float64, len(e.Data)), make([]float64, len(e.Data))
		if len(e.Data) > 0 {
			for k, own := range runs[0].order {
				fitted[own], residuals[own] = s.mean[runs[0].from+k], -s.residuals[runs[0].from+k]
			}
			runs = runs[1:]
		}
		out.Fitted, out.Residuals = append(out.Fitted, fitted), append(out.Residuals, residuals)
	}
	return out
}
