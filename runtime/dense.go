package runtime

import (
	"fmt"
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/base/rowtype"
	"github.com/pnodegen/pnodegen/internal/engine/posterior"
	"github.com/pnodegen/pnodegen/internal/solver/boundary"
)

// dense is what a Solution needs to answer between its rows.
type dense struct {
	posterior func() (*posterior.Posterior, error) // nil for an empty span
	y0        []float64
	t0, t1    float64
	memory    int64
}

// checkInSpan forgives a time that is outside by rounding.
func checkInSpan(t, t0, t1 float64) error {
	slack := 0x1p-49 * max(math.Abs(t0), math.Abs(t1))
	if min(t0, t1)-slack <= t && t <= max(t0, t1)+slack {
		return nil
	}
	return fmt.Errorf("%v is outside the span from %v to %v", t, t0, t1)
}

func (d *dense) check(times ...float64) error {
	if d.y0 == nil {
		return invalid("this Solution does not come from a solve")
	}
	for _, t := range times {
		if err := checkInSpan(t, d.t0, d.t1); err != nil {
			return invalid("the time %v", err)
		}
	}
	return nil
}

// At returns the mean and the standard deviation of the states at any time in the span.
//
// The first call of At, Derivative, Cov or Samples repeats the solve, or on a fixed grid its
// last pass, and keeps every step; later calls are quick. All four are safe for concurrent use.
func (s *Solution[Row]) At(t float64) (mean, std Row, err error) { return s.Derivative(t, 0) }

// Derivative is At for derivative k of the states, where k is at most the order.
func (s *Solution[Row]) Derivative(t float64, k int) (mean, std Row, err error) {
	if err := s.dense.check(t); err != nil {
		return mean, std, err
	}
	d := len(s.dense.y0)
	switch {
	case k < 0 || k > s.Order:
		return mean, std, invalid("a solution of order %d has derivatives 0 to %d, not %d", s.Order, s.Order, k)
	case s.dense.posterior != nil:
		p, err := s.dense.posterior()
		if err != nil {
			return mean, std, err
		}
		m := p.At(t, k)
		return rowtype.Cut[Row](m.Mean, d)[0], rowtype.Cut[Row](m.Std, d)[0], nil
	case k > 0:
		return mean, std, invalid("a solution on an empty span has no derivatives")
	}
	return rowtype.Cut[Row](slices.Clone(s.dense.y0), d)[0], rowtype.Cut[Row](make([]float64, d), d)[0], nil
}

// Cov returns the covariance of the states at any time in the span. With an approximate
// Jacobian it is diagonal.
func (s *Solution[Row]) Cov(t float64) ([][]float64, error) {
	if err := s.dense.check(t); err != nil {
		return nil, err
	}
	if d := len(s.dense.y0); s.dense.posterior == nil {
		return rowtype.Cut[[]float64](make([]float64, d*d), d), nil
	}
	p, err := s.dense.posterior()
	if err != nil {
		return nil, err
	}
	d := len(s.dense.y0) // the posterior of a boundary value problem may have more states
	return rowtype.Cut[[]float64](boundary.Narrow(slices.Concat(p.At(t, 0).Cov()[:d]...), p.D, d), d), nil
}

// Samples draws trajectories from the joint posterior, each with a row for every one of
// times, or of T if times is nil. The same arguments give the same samples.
func (s *Solution[Row]) Samples(count int, seed uint64, times []float64) ([][]Row, error) {
	if times == nil {
		times = s.T
	}
	if err := s.dense.check(times...); err != nil {
		return nil, err
	}
	d := len(s.dense.y0)
	if count < 0 {
		return nil, invalid("cannot draw %d samples", count)
	}
	if 8*float64(count)*float64((len(times)+8*s.Order)*d) > float64(s.dense.memory) {
		return nil, fault.New(ErrMemoryLimit, "%d samples at %d times do not fit in %d MiB", count, len(times), s.dense.memory>>20)
	}
	samples := make([][]Row, count)
	if s.dense.posterior == nil || len(times) == 0 {
		for k := range samples {
			samples[k] = rowtype.Cut[Row](slices.Repeat(s.dense.y0, len(times)), d)
		}
		return samples, nil
	}
	p, err := s.dense.posterior()
	if err != nil {
		return nil, err
	}
	for k, flat := range p.Samples(count, seed, times) {
		samples[k] = rowtype.Cut[Row](boundary.Narrow(flat, p.D, d), d)
	}
	return samples, nil
}
