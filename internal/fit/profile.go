package fit

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/pnodegen/pnodegen/internal/base/parallel"
	"gonum.org/v1/gonum/floats"
)

// A profile goes at most this far along its axis, in this many steps, each way.
const profileReach, profileSteps = 10, 40

// holder minimises over the other unknowns, from those values, with unknown k where it is.
type holder func(k int, values []float64) (best []float64, cost float64)

// profiles gives each estimate its profile, and the interval from that. It returns any better point.
func (o *optimum) profiles(ctx context.Context, estimates []Estimate, opts Options) (better []float64) {
	type side struct {
		points []ProfilePoint
		end    float64
		lowest []float64
	}
	sides, done := make([]side, 2*len(estimates)), 0
	var mu sync.Mutex
	parallel.For(opts.threads(), len(sides), func(_, n int) {
		if s := &sides[n]; !o.noise[n/2] {
			s.points, s.end, s.lowest = o.walk(ctx, n/2, float64(2*(n%2)-1))
		}
		mu.Lock()
		defer mu.Unlock()
		done++
		opts.report("profiling", float64(done)/float64(len(sides)))
	})
	for k := range estimates {
		e, down, up := &estimates[k], sides[2*k], sides[2*k+1]
		if e.Noise {
			continue
		}
		slices.Reverse(down.points)
		e.Profile, e.Lower, e.Upper = slices.Concat(down.points, []ProfilePoint{{e.Value, 0}}, up.points), down.end, up.end
		if open := math.IsNaN(e.Lower + e.Upper); e.Verdict == Determined && open && o.unit(o.shot) > 0.25 {
			e.Verdict, e.Std, e.SolverStd = Undetermined, math.NaN(), math.NaN()
		}
		for _, s := range []side{down, up} {
			if better == nil {
				better = s.lowest
			}
		}
	}
	return better
}

// threshold is the rise at the ends of a 95% interval. With an estimated noise it is that of a t test.
func (o *optimum) threshold() float64 {
	square := o.posterior.quantile * o.posterior.quantile
	if !o.estimatesNoise() {
		return square / 2
	}
	return float64(len(o.data)) / 2 * math.Log1p(square/max(o.posterior.freedom, 1))
}

// walk follows one side of a profile, in steps that raise the root of the rise evenly. The end of the
// interval is a bound if the profile meets one, and NaN if it stays low.
func (o *optimum) walk(ctx context.Context, k int, direction float64) (points []ProfilePoint, end float64, better []float64) {
	a, goal := o.axes[k], math.Sqrt(o.threshold())
	hold, base := o.holder(ctx)
	step := min(floats.Norm(o.posterior.root.RawRowView(k), 2)/2, 0.3)
	if o.posterior.verdicts[k] != Determined {
		step = 0.1
	}
	here, trend, root := o.shot.values, make([]float64, len(o.axes)), 0.0
	end = math.NaN()
	for range profileSteps {
		if direction < 0 && here[k] <= a.lower || direction > 0 && here[k] >= a.upper {
			if math.IsNaN(end) {
				end = here[k]
			}
			break
		}
		trend[k] = direction
		next, cost := hold(k, moveAll(o.axes, here, floats.ScaleTo(slices.Clone(trend), step, trend)))
		nextRoot := math.Sqrt(max(cost-base, 0))
		if !(nextRoot-root < goal/2) {
			step /= 3
			continue
		}
		if points = append(points, ProfilePoint{next[k], cost - base}); cost < base-0.05*o.unit(o.shot) {
			better = next
		}
		if root < goal && nextRoot >= goal && math.IsNaN(end) {
			end = here[k] + (next[k]-here[k])*(goal-root)/(nextRoot-root)
		}
		for j, axis := range o.axes {
			trend[j] = min(max((axis.place(next[j])-axis.place(here[j]))/step, -10), 10)
		}
		step = min(step*min(2, goal/4/math.Abs(nextRoot-root)), 1)
		if here, root = next, nextRoot; root > 1.3*goal || math.Abs(a.place(here[k])-a.place(o.shot.values[k])) > profileReach {
			break
		}
	}
	return points, end, better
}

// holder returns one for a single walk, and its cost at the optimum.
func (o *optimum) holder(ctx context.Context) (holder, float64) {
	pin := func(k int, values []float64) []axis {
		axes := slices.Clone(o.axes)
		axes[k].lower, axes[k].upper = values[k], values[k]
		return axes
	}
	if o.relaxation == nil {
		e := o.shot.near()
		if !o.exact(o.shot) {
			e.rtol = max(e.rtol, 1e-8)
		}
		return func(k int, values []float64) ([]float64, float64) {
			t, err := o.newShooting(ctx, pin(k, values), values, e)
			if err != nil {
				return values, math.Inf(1)
			}
			descend(ctx, t, t.nearDamping(), descent{steps: 100, tolerance: 1e-4})
			return t.here.values, t.here.cost
		}, o.shot.cost
	}
	r, unit := *o.relaxation, o.unit(o.shot)
	r.scan, r.effort.work, r.next = nil, nil, &stance{}
	r.here = &stance{y: slices.Clone(r.here.y)}
	return func(k int, values []float64) ([]float64, float64) {
		defer r.close()
		if r.axes, r.here.values = pin(k, values), slices.Clone(values); r.restart(ctx) != nil {
			return values, math.Inf(1)
		}
		descend(ctx, &r, 1, descent{steps: 50, tolerance: 1e-4})
		return slices.Clone(r.here.values), unit * r.here.cost
	}, unit * o.relaxation.here.cost
}
