package runtime

import (
	"errors"
	"math"

	"github.com/pnodegen/pnodegen/internal/fault"
	"github.com/pnodegen/pnodegen/internal/memory"
	"github.com/pnodegen/pnodegen/internal/mesh"
	"github.com/pnodegen/pnodegen/internal/pilot"
	"github.com/pnodegen/pnodegen/internal/sweep"
	"github.com/pnodegen/pnodegen/internal/track"
)

const (
	epsilon = 0x1p-52
	// pilotMargin is how much tighter than the answer the pilot starts.
	pilotMargin = 1e-3
	// minPieces keeps steps short enough to see an input that comes after a quiet spell.
	minPieces = 16
	// An estimate of the error, over the tolerance, passes below accepted. Refinement aims
	// lower, since one more round costs more than a few steps too many.
	accepted = 0.7
	aim      = 0.25
	// maxGrowth bounds one refinement.
	maxGrowth = 8
)

// solveGlobal bounds the error of the answer. The pilot, a classical method at a much tighter
// tolerance, shapes a grid. The smoother solves on it, and the distance between the two
// estimates the error. Until that is small enough the grid is refined, and whenever that
// helps less than it should, the pilot is tightened too.
func (j *job) solveGlobal() (*result, error) {
	task := j.pilotTask()
	task.RTol, task.ATol = max(min(j.RTol*pilotMargin, 1e-6), pilot.MinRTol), j.ATol*pilotMargin
	task.MaxStep /= minPieces
	curve, err := pilot.Solve(j.ctx, task)
	if err != nil {
		return nil, err
	}
	j.choose(curve.Stiff)
	m := mesh.New(curve, task.ATol/task.RTol)
	steps, err := j.firstSteps(m, task)
	if err != nil {
		return nil, err
	}

	var last verdict
	for stalls := 0; ; {
		steps = min(steps, float64(j.maxPoints()-1))
		r, v, err := j.attempt(m, steps)
		if err != nil || v.ratio <= accepted {
			return r, err
		}
		growth := min(max(math.Pow(v.ratio/aim, 1/j.convergenceOrder()), 1.3), maxGrowth)
		if !fault.Finite(v.ratio) {
			growth = maxGrowth / 2
		}
		stalled := last.ratio > 0 && v.ratio > last.ratio/2
		if stalled && task.RTol == pilot.MinRTol && fault.Finite(v.ratio) && !j.before(last.t+0.01*(j.T1-j.T0), v.t) {
			if stalls++; stalls == 2 {
				return nil, fault.At(ErrUnreachable, v.t, v.state, "from there on its error stays at up to %.2g times the tolerance, "+
					"however fine the grid: rounding, which the model may amplify, is larger; loosen the tolerance or shorten the span", v.ratio)
			}
		}
		if steps >= float64(j.maxPoints()-1) {
			return nil, fault.At(ErrStepLimit, v.t, v.state, "with %.0f steps its error is up to %.2g times the tolerance; "+
				"raise the order or the limit, or loosen the tolerance", steps, v.ratio)
		}
		if stalled {
			task.RTol, task.ATol = max(task.RTol*pilotMargin, pilot.MinRTol), max(task.ATol*pilotMargin, 1e-100)
			task.MaxStep /= 2
			if curve, err = pilot.Solve(j.ctx, task); err != nil {
				return nil, err
			}
			m = mesh.New(curve, task.ATol/task.RTol)
		}
		steps, last = steps*growth, v
	}
}

// convergenceOrder is the power of the step to which the error is expected to fall.
func (j *job) convergenceOrder() float64 {
	order := float64(j.Model.Order)
	if j.summary.Method == EKS {
		return order + 1
	}
	return min(2*order, order+2)
}

// firstSteps guesses how many steps the tolerance needs, from how many the pilot took.
func (j *job) firstSteps(m *mesh.Mesh, task pilot.Task) (float64, error) {
	wanted, piloted := 1.0, 1.0
	for i, peak := range m.Peaks {
		if j.ATol+j.RTol*peak < 4*epsilon*peak {
			return 0, fault.At(ErrUnreachable, j.T0, i, "it reaches %.3g, where rounding alone is %.1g; use an rtol of 1e-14 or more", peak, epsilon*peak)
		}
		wanted, piloted = min(wanted, j.RTol+j.ATol/peak), min(piloted, task.RTol+task.ATol/peak)
	}
	// Both steps are a power of their tolerance times the solution's own time scale.
	perPiece := firstDensity * math.Pow(piloted, 1.0/8) / math.Pow(wanted, 1/j.convergenceOrder())
	return m.Pieces * max(perPiece, 2), nil
}

const firstDensity = 3

// verdict compares a solve with the pilot.
type verdict struct {
	ratio float64 // the largest error over the tolerance
	t     float64 // where the error first passes what is accepted
	state int
}

// attempt solves on a grid of about that many steps.
func (j *job) attempt(m *mesh.Mesh, steps float64) (*result, verdict, error) {
	t, err := j.newTrack(m.Grid(steps, j.At, j.Model.Order))
	if err != nil {
		return nil, verdict{}, err
	}
	t.Allocate()
	exact := m.Curve.FillAll(t.T, memory.Uncleared(len(t.Mean)), j.Threads)
	err = j.withEngine(t, func(e track.Engine) error { return j.smoothAlong(t, e, m.Curve, exact) })
	if failure := (*fault.Error)(nil); errors.Is(err, ErrNotFinite) && errors.As(err, &failure) {
		return nil, verdict{math.Inf(1), failure.T, failure.State}, nil
	} else if err != nil {
		return nil, verdict{}, err
	}
	v := j.compare(t.T, t.Mean, exact, m.Peaks)
	if v.ratio > accepted {
		return nil, v, nil
	}
	j.calibrate(t, exact)
	r, err := j.report(t)
	if err != nil {
		return nil, v, err
	}
	if r.interpolated {
		v = j.checkInterpolated(r, m, v)
	}
	r.summary.ErrorRatio = v.ratio
	return r, v, nil
}

// smoothAlong runs one pass, linearised at the pilot's values. A second would change the
// answer by the square of a correction that the comparison then shows to be tiny.
func (j *job) smoothAlong(t *track.Track, e track.Engine, curve *pilot.Curve, exact []float64) error {
	p := track.Pass{Damping: 1, Diffusion: 1}
	if j.summary.Method == EKS {
		t.Lin = memory.Uncleared(len(t.Mean))
		_, err := j.extend(t, e.(*sweep.Sequential), curve, p)
		return err
	}
	t.Lin = exact
	j.summary.Iterations++
	out, err := j.eachSegment(t, curve, func(span track.Span) (*track.Outcome, error) {
		t.Spans, p.Span = append(t.Spans, span), span
		if err := e.Push(span.From, span.To); err != nil {
			return nil, err
		}
		return e.Run(j.ctx, &p)
	})
	if err != nil {
		return err
	}
	return j.finish(t, e, 1, out)
}

func (j *job) compare(times, mean, exact, peaks []float64) verdict {
	v := verdict{t: j.T1}
	weights := make([]float64, j.d)
	for i, peak := range peaks {
		weights[i] = 1 / (j.ATol + j.RTol*peak)
	}
	for n, time := range times {
		for i, weight := range weights {
			ratio := math.Abs(mean[n*j.d+i]-exact[n*j.d+i]) * weight
			if ratio > v.ratio {
				v.ratio = ratio
			}
			if ratio > accepted && !j.before(v.t, time) {
				v.t, v.state = time, i
			}
		}
	}
	return v
}

// checkInterpolated extends the comparison, and the error bars, to outputs between grid points.
func (j *job) checkInterpolated(r *result, m *mesh.Mesh, onGrid verdict) verdict {
	exact := make([]float64, len(r.mean))
	for n, time := range r.times {
		m.Curve.At(time, exact[n*j.d:])
	}
	for k, mean := range r.mean {
		if r.std[k] > 0 {
			r.std[k] = max(r.std[k], math.Abs(mean-exact[k])/2, 2*epsilon*math.Abs(mean))
		}
	}
	if v := j.compare(r.times, r.mean, exact, m.Peaks); v.ratio > onGrid.ratio {
		return v
	}
	return onGrid
}
