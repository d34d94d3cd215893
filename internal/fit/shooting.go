package fit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// The tolerances of the solves in a search, and of those for its result.
const roughRTol, fineRTol = 1e-6, 1e-10

// shooting is the exact likelihood as a terrain: every step solves the ODE.
type shooting struct {
	*plan
	axes       []axis
	here, next *shot
	slopes     slopes
	bowl       bowl
	step       []float64
	damping    float64 // of the step
	stale      float64 // how far it has gone since it found the slopes, over how far it may
}

// newShooting stands at those values. The axes may be narrower than the plan's.
func (p *plan) newShooting(ctx context.Context, axes []axis, values []float64, e effort) (*shooting, error) {
	s := &shooting{plan: p, axes: axes}
	var err error
	if s.next, err = p.shoot(ctx, values, e); err != nil {
		return nil, err
	}
	return s, s.advance(ctx)
}

func (s *shooting) advance(ctx context.Context) (err error) {
	// Steps that are short, and within a standard deviation, leave the slopes as they are. Short is 1% in a
	// search, and a hundredth of that for a result.
	slopes := s.slopes
	if s.here != nil {
		s.stale += max(math.Sqrt(2*max(s.bowl.gain(s.step), 0)/s.unit(s.here)), floats.Norm(s.step, math.Inf(1))/min(10*math.Sqrt(s.here.rtol), 0.01))
	}
	if s.here == nil || s.stale > 1 {
		s.stale = 0
		if slopes, err = s.differentiate(ctx, s.next); err != nil {
			return err
		}
	}
	s.here, s.slopes, s.bowl = s.next, slopes, newBowl(s.whiten(s.next, slopes, s.axes, false))
	s.here.spend((s.here.steps()*len(s.runs) + len(s.data)) * (s.d + len(s.axes)) * s.d)
	return nil
}

func (s *shooting) height() float64 { return s.here.cost }

func (s *shooting) propose(_ context.Context, damping float64) (gain, length float64) {
	s.damping = damping
	if s.step = s.bowl.lowest(s.axes, s.here.values, damping); s.step == nil {
		return 0, math.Inf(1)
	}
	return s.bowl.gain(s.step), floats.Norm(s.step, math.Inf(1))
}

func (s *shooting) try(ctx context.Context) float64 {
	var err error
	if s.next, err = s.shoot(ctx, moveAll(s.axes, s.here.values, s.step), s.here.near()); err != nil {
		return math.Inf(1)
	}
	if s.here.cost-s.next.cost < s.bowl.gain(s.step)/2 {
		s.bend(ctx)
	}
	return s.next.cost
}

// bend mends a step that has left a curved valley. It takes the step again, from residuals that hold what
// the straight line missed. That costs a solve, but no new slopes.
func (s *shooting) bend(ctx context.Context) {
	change, bent := slices.Clone(s.step), *s.here
	for k, a := range s.axes {
		change[k] *= a.width(s.here.values[k])
	}
	bent.residuals = make([]float64, len(s.data))
	for i := range s.data {
		_, rate := s.data[i].miss(s.here.mean[i])
		bent.residuals[i] = (s.next.residuals[i]*s.next.sigma[i] - rate*floats.Dot(s.slopes.mean.Row(i), change)) / s.here.sigma[i]
	}
	gradient, _ := s.whiten(&bent, s.slopes, s.axes, false)
	for k, noise := range s.noise {
		if noise {
			gradient[k] = s.bowl.gradient[k]
		}
	}
	step := bowl{gradient, s.bowl.curvature}.lowest(s.axes, s.here.values, s.damping)
	if step == nil || !(floats.Distance(step, s.step, 2) < floats.Norm(s.step, 2)/2) {
		return
	}
	if next, err := s.shoot(ctx, moveAll(s.axes, s.here.values, step), s.here.near()); err == nil && next.cost < s.next.cost {
		s.next = next
	}
}

func (s *shooting) accept(ctx context.Context) bool { return s.advance(ctx) == nil }

func (s *shooting) margins() (unit, noise float64) {
	n, jitter := float64(len(s.data)), 100*s.here.rtol*s.here.rtol*s.here.jitter
	return s.unit(s.here), math.Sqrt(jitter*s.here.chi2) + n*jitter
}

// unit is the rise of the cost that matters. It is 1 if the noise is as the user says, and follows the
// residuals since that is often only a weight.
func (p *plan) unit(s *shot) float64 {
	if p.estimatesNoise() {
		return 1
	}
	return max(s.chi2/float64(len(p.data)), leastNoise*leastNoise*s.jitter, 1e-300)
}

// settled reports whether no step is expected to gain much.
func (s *shooting) settled(ctx context.Context) bool {
	if s.here.chi2 < 1e-14*s.here.jitter*float64(len(s.data)) {
		return true // the data are met to seven digits
	}
	unit, noise := s.margins()
	gain, length := s.propose(ctx, unit)
	return length < math.Inf(1) && gain < 0.01*unit+min(10*noise, 0.1*s.here.chi2+unit)
}

// sharp reports whether every unknown that is off its bounds is known to better than a factor of e.
func (s *shooting) sharp() bool {
	m := mat.NewSymDense(len(s.axes), nil)
	m.CopySym(s.bowl.curvature)
	for k, a := range s.axes {
		// A bound at zero is a place to rest. Any other may only have stopped a slide along a plateau.
		if value := s.here.values[k]; value == 0 && (a.lower == 0 || a.upper == 0) || s.noise[k] {
			m.SetSym(k, k, 1e6*(m.At(k, k)+s.unit(s.here)))
		} else {
			m.SetSym(k, k, m.At(k, k)-s.unit(s.here))
		}
	}
	_, positive := lapack64.Potrf(m.RawSymmetric())
	return positive
}

// The dampings for a start far from the optimum, and for one close to it.
func (s *shooting) farDamping() float64  { return s.here.chi2 / 10 }
func (s *shooting) nearDamping() float64 { return s.unit(s.here) / 10 }
