// Package tolerance is the strategy that bounds the error of the answer.
//
// The pilot solves far more tightly than is asked, beside a rougher twin whose distance shows how
// the model amplifies errors (survey). While that is too much, both start again, tighter (rung).
// The smoother follows the pilot's curve leg by leg (smoother), and its rows are handed on
// (reporter). Nothing is kept of a leg but its rows.
package tolerance

import (
	"context"
	"errors"
	"math"
	"sync"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/base/memory"
	"github.com/pnodegen/pnodegen/internal/engine/cpu"
	"github.com/pnodegen/pnodegen/internal/engine/posterior"
	"github.com/pnodegen/pnodegen/internal/solver/pass"
	"github.com/pnodegen/pnodegen/internal/solver/pilot"
	"github.com/pnodegen/pnodegen/internal/solver/request"
)

const (
	// The shares of the tolerance that the pilot's error and the smoother's may take.
	pilotShare, smootherShare = 0.45, 0.5
	// fullStates is the most states for which the full Jacobian is the default.
	fullStates = 9
	// batchBytes is how much of the pilot's curve exists at a time.
	batchBytes = 1 << 19
)

// Order returns the order at which a solve is quickest.
func Order(r *request.Request) int {
	switch jacobian := pass.NewRunner(r, fullStates, request.Damping).Summary.Jacobian; {
	case jacobian == request.Full && r.D() > 4 || jacobian == request.Diagonal || jacobian == request.Zero:
		return r.Model.Order // a higher one would leave the vector path, or be unstable
	case r.RTol >= 1e-7 || jacobian == request.Full:
		return 4
	}
	return 6
}

// Solve solves to the request's tolerance. Under best-effort control it misses that with a
// warning where it would otherwise fail.
func Solve(ctx context.Context, r *request.Request) (*request.Result, error) {
	var fallback *miss
	for current := firstRung(r); ; {
		out, err := attempt(ctx, r, current, newReporter(r))
		missed, isMiss := errors.AsType[*miss](err)
		switch {
		case err == nil:
			out.Posterior = lazyPosterior(*r, current)
			return out, nil
		case isMiss:
			fallback, current = missed, missed.next
		case fallback == nil || !errors.Is(err, fault.ErrStepLimit) && !errors.Is(err, fault.ErrVanishingStep):
			return nil, err
		default:
			// The tighter pilot is fighting rounding, so the one before it is the best there is.
			fallback, current = nil, fallback.rung
			current.last = true
		}
	}
}

// sink takes the legs of a solve in order, and returns what it has made of them.
type sink interface {
	add(l *leg) error
	finish(out *request.Result) error
}

// attempt solves with the pilot on one rung. It returns a *miss if another would do better.
func attempt(ctx context.Context, r *request.Request, current rung, to sink) (*request.Result, error) {
	s := newSurvey(r, current)
	smooth := newSmoother(r, s)
	loan := memory.NewLoan()
	defer loan.Return()
	s.main.Curve().Borrow(loan)
	loan.Lend(&s.doubt.times, &s.doubt.errors)
	smooth.leg.mesh.Borrow(loan)
	smooth.leg.loan = loan
	batch := int(min(batchBytes, r.MaxMemory/8)) / pilot.PieceBytes(r.D())
	for !s.main.Done() {
		curve, err := s.next(ctx, max(batch, 16))
		if err != nil {
			return nil, err
		}
		if err := smooth.cover(ctx, curve, to.add); err != nil {
			return nil, err
		}
	}
	out := &request.Result{Summary: smooth.Summary, Events: s.allEvents(ctx)}
	out.End, _ = s.main.Here()
	if last := len(out.Events) - 1; out.End != r.T1 {
		out.End = out.Events[last].T
	}
	verdict := s.conclude(&out.Summary, smooth.worst)
	if verdict != nil && (r.At == nil || !errors.Is(verdict, fault.ErrUnreachable)) {
		return nil, verdict
	}
	if err := to.finish(out); err != nil {
		return nil, err
	}
	if verdict != nil && !s.holdsAtRows(out) {
		return nil, verdict
	}
	return out, nil
}

// lazyPosterior repeats the solve when it is first asked, and keeps the legs that time.
func lazyPosterior(r request.Request, current rung) func() (*posterior.Posterior, error) {
	r.Progress = nil
	return sync.OnceValues(func() (*posterior.Posterior, error) {
		r.Inputs.KeepPast()
		kept := &archive{r: &r}
		if _, err := attempt(context.Background(), &r, current, kept); err != nil {
			return nil, err
		}
		dense := posterior.New(kept.track)
		dense.Settings = cpu.Settings{ISA: r.ISA, Threads: r.Threads}
		return dense, nil
	})
}

// tolerances is the error that each state may have, given its largest size so far.
type tolerances struct {
	rtol, atol float64
	peaks      []float64
}

func (t *tolerances) of(i int) float64 { return t.atol + t.rtol*t.peaks[i] }

func (t *tolerances) see(y []float64) {
	for i, v := range y {
		if v = math.Abs(v); v > t.peaks[i] {
			t.peaks[i] = v
		}
	}
}
