package tolerance

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/solver/pilot"
	"github.com/pnodegen/pnodegen/internal/solver/request"
)

const (
	// stride is how many pieces the pilot runs ahead of its twin.
	stride = 128
	// eventBytes is what an event costs the two marches and the result, with room to grow.
	eventBytes = 512
	// The filter squares the states' sizes, so these must lie between smallest and largest.
	smallest, largest = 1e-120, 1e120
)

// survey runs the pilot and its twin on one rung, and keeps the account of the pilot's error.
type survey struct {
	*request.Request
	tolerances
	rung       rung
	main, twin *pilot.March
	doubt      doubt
	ledger     ledger

	compared float64   // the twin's last time that is in the account
	stops    []float64 // see evidence
	y        []float64
	timed    int     // how many events have the uncertainty of their time
	dropped  int     // and how many no longer have the states around them
	lateness float64 // that of the last, by the twin
	rounding float64 // and by rounding
}

func newSurvey(r *request.Request, g rung) *survey {
	s := &survey{
		Request: r, tolerances: tolerances{r.RTol, r.ATol, make([]float64, r.D())}, rung: g, compared: r.T0,
		main: pilot.Start(g.task(r, false)), twin: pilot.Start(g.task(r, true)), y: make([]float64, r.D()),
	}
	s.see(r.Y0)
	s.doubt.prepare(r, &s.tolerances, g.share())
	s.ledger.prepare(r.D(), r.T0, &s.tolerances)
	return s
}

// next returns the next stretch of the curve, of about that many pieces.
func (s *survey) next(ctx context.Context, pieces int) (*pilot.Curve, error) {
	curve := s.main.Curve()
	s.dropJumps(curve.Times[0])
	curve.Forget()
	s.doubt.forget(curve.End())
	for curve.Len() < pieces && !s.main.Done() {
		from := curve.Len()
		failure := s.main.Advance(ctx, min(stride, pieces))
		for j := from; j < curve.Len(); j++ {
			s.see(curve.Powers(j)[:s.D()])
		}
		_, y := s.main.Here()
		s.see(y)
		if err := s.follow(ctx, curve); err != nil {
			return nil, err
		}
		if err := s.review(ctx, failure); err != nil {
			return nil, err
		}
	}
	s.main.Cut()
	return curve, nil
}

// follow brings the twin up to the end of the curve, and books its distances.
func (s *survey) follow(ctx context.Context, curve *pilot.Curve) error {
	for s.twin != nil && curve.Len() > 0 {
		t, y := s.twin.Here()
		if s.Before(curve.End(), t) {
			return nil
		}
		if s.timeEvents(); t != s.compared && !s.straddles(t) && !s.races(t) {
			curve.At(t, s.y)
			if s.compared = t; s.twin.Comparable(s.y) {
				errors := s.doubt.add(t, s.y, y)
				s.ledger.book(t, errors)
				s.ledger.vouch(s.y, errors)
			}
		}
		if s.twin.Done() {
			if math.Abs(curve.End()-t) > 0.01*s.twin.Step() {
				s.twin = nil // an event has stopped it alone
				break
			}
			return nil
		}
		// A twin that ends, or crawls, where the pilot does not has taken another way.
		if err := s.twin.Advance(ctx, 1); ctx.Err() != nil {
			return ctx.Err()
		} else if err != nil || s.twin.Pieces() > 10*s.main.Pieces()+5000 {
			s.twin = nil
		}
	}
	if s.twin == nil {
		s.ledger.book(s.compared, s.doubt.giveUp(s.compared, s.peaks))
		s.compared = curve.End()
	}
	return nil
}

// review decides whether to go on, after a stride that may have ended in the pilot's failure.
func (s *survey) review(ctx context.Context, failure error) error {
	t, _ := s.main.Here()
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case errors.Is(failure, fault.ErrStepLimit), errors.Is(failure, pilot.ErrChatter):
		return failure
	case int64(len(s.main.Occurrences()))*eventBytes > s.MaxMemory:
		return fault.At(fault.ErrStepLimit, t, -1, "its %d events fill the memory", len(s.main.Occurrences()))
	case s.Before(t, s.rung.gate) && s.main.Pieces() > s.rung.gatePieces:
		return fault.At(fault.ErrStepLimit, t, -1, "a tighter solve makes no headway")
	}
	// Errors of timing grow steadily, so a long solve shows early that it will miss.
	excess, done := s.ledger.ratio()/pilotShare, math.Abs(t-s.T0)/s.Span()
	forecast := excess / done
	if excess > 1 || forecast > 2 && done > 0.1 && s.main.Pieces() > 1000 && s.ledger.steady(t) {
		if err := s.climb(t, forecast); err != nil {
			return err
		}
	}
	switch {
	case failure != nil:
		return failure
	case s.doubt.lost && s.Control != request.BestEffort:
		return s.unreachable(s.ledger.firstOver(pilotShare))
	case s.doubt.lost:
		if s.doubt.total() {
			s.twin = nil
		}
		// Accuracy can no longer be had, and looks the same at a fraction of the cost.
		for factor, m := 1.0, []*pilot.March{s.main, s.twin}; len(m) > 0 && m[0] != nil; factor, m = twinFactor, m[1:] {
			m[0].RTol = max(m[0].RTol, factor*s.RTol*1e-3)
			m[0].ATol = max(m[0].ATol, factor*s.ATol*1e-3)
		}
	}
	return s.checkSizes()
}

// climb returns the miss that leads to the next rung, or nil on the last.
func (s *survey) climb(t, excess float64) error {
	e := evidence{t: t, pieces: s.main.Pieces(), excess: excess, dip: s.main.Dip(), stops: s.stops}
	next, ok := s.rung.tighter(s.Request, e)
	if !ok {
		return nil
	}
	return &miss{s.rung, next}
}

// checkSizes refuses a tolerance that the size of a state puts out of reach.
func (s *survey) checkSizes() error {
	for i, peak := range s.peaks {
		switch {
		case s.Control == request.BestEffort:
		case s.of(i) < 0x1p-50*peak:
			return fault.At(fault.ErrUnreachable, s.T0, i, "it reaches %.3g, where rounding alone is %.1g; "+
				"use a relative tolerance of 1e-14 or more", peak, 0x1p-52*peak)
		case peak > largest && s.main.Done():
			return fault.At(fault.ErrUnreachable, s.T0, i, "it reaches %.3g, and its variance would overflow; use other units", peak)
		}
	}
	return nil
}

// contradict books errors that the smoother has found in the curve at time t.
func (s *survey) contradict(t float64, distances []float64) {
	s.stops = append(s.stops, t)
	s.ledger.book(t, distances)
	s.doubt.raise(t, distances)
}

// conclude gives the summary the verdict on the whole span. The smoother adds errors up to smoothed.
func (s *survey) conclude(summary *request.Summary, smoothed []float64) error {
	for i, distance := range smoothed {
		summary.ErrorRatio = max(summary.ErrorRatio, (s.ledger.worst[i]+distance)/s.of(i))
	}
	summary.ErrorRatio = min(summary.ErrorRatio, math.MaxFloat64)
	if summary.ErrorRatio <= 1 {
		return nil
	}
	if err := s.climb(s.T1, summary.ErrorRatio); err != nil {
		return err
	}
	first := s.ledger.firstOver(1 - smootherShare)
	if s.Control != request.BestEffort {
		return s.unreachable(first)
	}
	summary.Warn("the tolerance is not held from t = %.6g on, first in %s: the model amplifies rounding, "+
		"and the error bars show what is left", first.t, s.Model.States[first.state])
	return nil
}

// holdsAtRows reports whether a tolerance that is out of reach is missed only between the rows, as
// in a relaxation jump. If so, the result says that.
func (s *survey) holdsAtRows(out *request.Result) bool {
	ratio := 0.0
	for k, bar := range out.Std {
		ratio = max(ratio, 2*bar/s.of(k%s.D())) // a bar has half of the pilot's error
	}
	if ratio > 1 {
		return false
	}
	first := s.ledger.firstOver(1 - smootherShare)
	out.ErrorRatio = ratio
	out.Warn("the tolerance is held at the times asked for, but not all the way between them: "+
		"rounding exceeds it in %s, first at t = %.6g", s.Model.States[first.state], first.t)
	return true
}

func (s *survey) unreachable(first entry) error {
	// A pile-up that only rounding ended is the cause, and no tolerance would help.
	for _, o := range s.main.Occurrences() {
		if o.Piled && math.Abs(o.T-first.t) < 1e-3*s.Span() {
			return fault.At(fault.ErrVanishingStep, o.T, -1, "events pile up, and rounding decides what follows: %s", s.Model.Events.Rules[o.Rule].Text)
		}
	}
	return fault.At(fault.ErrUnreachable, first.t, first.state, "from there on rounding, which the model may amplify, makes its error "+
		"up to %.2g times the tolerance; shorten the span, loosen the tolerance, or use best-effort control", s.ledger.ratio())
}

// leastSizes returns the size below which the prior takes no notice of each state. Noise that is
// alike for all small states keeps a stiff filter's rounding low.
func (s *survey) leastSizes(dst []float64) []float64 {
	dst = append(dst[:0], slices.Repeat([]float64{max(s.rung.atol/s.rung.rtol, smallest)}, s.D())...)
	for i := range dst {
		if s.main.KeepsSign(i) {
			dst[i] = smallest
		}
	}
	return dst
}
