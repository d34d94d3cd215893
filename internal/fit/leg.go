package fit

import (
	"context"
	"errors"
	"math"
	"slices"
	"sort"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
	"github.com/pnodegen/pnodegen/internal/solver"
	"github.com/pnodegen/pnodegen/internal/solver/events"
	"github.com/pnodegen/pnodegen/internal/solver/pilot"
	"github.com/pnodegen/pnodegen/internal/solver/request"
	"github.com/pnodegen/pnodegen/internal/solver/tangent"
	"gonum.org/v1/gonum/floats"
)

// effort is how hard the solves of one evaluation try.
type effort struct {
	rtol     float64
	pieces   int // the most steps of one solve
	expected int // about how many it will take, or 0
	// work, if set, counts in units of some tens of nanoseconds. Unlike a clock it is the same in every run.
	work *int
	rest float64 // how long a steady state took nearby
}

// accuracy is that of the derivatives: 1e-8 for a result, and 1e-3 in a search, which they only steer.
func (e effort) accuracy() float64 { return min(1e-8*math.Pow(e.rtol/fineRTol, 1.25), 1e-3) }

func (e effort) spend(work int) {
	if e.work != nil {
		*e.work += min(work, math.MaxInt-*e.work)
	}
}

// leg is one solve: of a run, or of the rest before it.
type leg struct {
	*solver.Course
	condition *Condition
	rest      *leg
	start     []float64 // before any events
	fresh     []int
	// curve is nil until the leg is followed, and if it has no length.
	curve  *pilot.Curve
	events []events.Occurrence
}

// prepare returns the run's leg, after any rest, ready to be followed to its last datum.
func (p *plan) prepare(ctx context.Context, r *run, values []float64, e effort) (*leg, error) {
	l := &leg{condition: &r.Condition, fresh: r.Fresh}
	if r.Rest != nil {
		l.rest = &leg{condition: r.Rest}
		if err := p.settle(ctx, l.rest, r, values, e); err != nil {
			return nil, err
		}
	}
	return l, p.begin(ctx, l, values, r.T0, r.end, e)
}

func (p *plan) begin(ctx context.Context, l *leg, values []float64, from, to float64, e effort) (err error) {
	params := make([]float64, len(l.condition.Params))
	for j, v := range l.condition.Params {
		params[j] = v.of(values)
	}
	initial := tangent.NewFunction(p.Model.Slopes.Initial, p.d, params)
	initial.At(from, make([]float64, p.d))
	if l.start = initial.Values; l.rest != nil {
		l.start = make([]float64, p.d)
		l.rest.at(math.Inf(1), l.start)
		for _, i := range l.fresh {
			l.start[i] = initial.Values[i]
		}
	}
	for i, v := range l.condition.States {
		l.start[i] = v.of(values)
	}
	if i := fault.FirstNotFinite(l.start); i >= 0 {
		return fault.At(fault.ErrNotFinite, from, i, "its initial value is %v", l.start[i])
	}
	l.Course, err = solver.NewCourse(ctx, request.Request{
		Model: p.Model, Params: params, Y0: l.start, T0: from, T1: to, RTol: e.rtol, ATol: e.rtol * p.smallest,
		GPU: -1, MaxSteps: e.pieces, MaxMemory: 2 << 30,
	})
	return err
}

func (l *leg) follow(ctx context.Context, e effort) (err error) {
	if l.Expected = e.expected; l.T1 > l.T0 && !l.Stopped {
		l.curve, l.events, err = l.Follow(ctx, l.T0, l.T1, l.Y0)
	}
	pieces := min(e.pieces, 3000) // a guess, for a solve that failed
	if l.curve != nil {
		pieces = l.curve.Len()
	}
	e.spend((10 + pieces) * (20 + 5*len(l.Y0)))
	return err
}

// settle follows a leg for ever longer, until its last half stands still. Unlike a search for a
// root, that keeps what the model conserves, and finds only a state that is stable.
func (p *plan) settle(ctx context.Context, l *leg, r *run, values []float64, e effort) error {
	last, other := make([]float64, p.d), make([]float64, p.d)
	unit := max(r.end-r.T0, 1)
	for span := max(30*unit, e.rest); span < 1e11*unit; span *= 10 {
		if err := p.begin(ctx, l, values, r.T0, r.T0+span, e); err != nil {
			return err
		}
		if err := l.follow(ctx, e); errors.Is(err, fault.ErrStepLimit) {
			break
		} else if err != nil || l.curve == nil {
			return err
		}
		still, peaks := true, l.curve.Peaks()
		l.at(l.T1, last)
		for _, share := range []float64{0.5, 0.787} {
			l.at(r.T0+share*span, other)
			floats.Sub(other, last)
			for i, change := range other {
				still = still && math.Abs(change) <= max(10*e.rtol, 1e-9)*peaks[i]
			}
		}
		if still {
			return nil
		}
	}
	return fault.New(fault.ErrNotConverged, "the model comes to no steady state%s", r.in())
}

// at writes the state at time t, after any events there. Past the curve's end it stands still.
func (l *leg) at(t float64, y []float64) {
	if l.curve == nil || t == l.T0 {
		copy(y, l.Y0)
		return
	}
	stateAt(l.curve, l.events, t, y)
}

func stateAt(curve *pilot.Curve, fired []events.Occurrence, t float64, y []float64) {
	t = min(t, curve.End())
	if k := sort.Search(len(fired), func(k int) bool { return fired[k].T > t }); k > 0 && fired[k-1].T == t {
		copy(y, fired[k-1].After)
	} else {
		curve.At(t, y)
	}
}

// fastest is the highest rate at which a state pulls itself back, at the start.
func (l *leg) fastest() float64 {
	d := len(l.Y0)
	out := make([]float64, 2*d)
	kernelset.NewEvaluator(l.Model.Diagonal, l.Params).At(l.T0, l.Y0, out)
	return -slices.Min(out[d:])
}

// rested is the span over which the leg's rest came to a steady state, or 0.
func (l *leg) rested() float64 {
	if l.rest == nil {
		return 0
	}
	return l.rest.T1 - l.rest.T0
}

func (l *leg) pieces() (count int) {
	for ; l != nil; l = l.rest {
		if l.curve != nil {
			count += l.curve.Len()
		}
	}
	return count
}

// slides reports whether a switch holds the solution anywhere.
func (l *leg) slides() bool {
	return l != nil && (l.rest.slides() ||
		l.curve != nil && slices.ContainsFunc(l.curve.Segments, func(s pilot.Segment) bool { return len(s.Surfaces) > 0 }))
}
