package lanes

import (
	"context"
	"math"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/ir/lane"
	"github.com/pnodegen/pnodegen/internal/solver/events"
	"github.com/pnodegen/pnodegen/internal/solver/pilot"
	"github.com/pnodegen/pnodegen/internal/solver/switches"
)

const (
	// leastSteps keeps steps short enough to see an input that comes after a quiet spell.
	leastSteps = 8
	// Every firstAllowance attempts, a member that would need more than mostAttempts in all is given up.
	firstAllowance, mostAttempts = 1 << 14, 1 << 23
	// firstPatience is how many steps a method may be the wrong one. It doubles each time that it was not.
	firstPatience = 10
	// An explicit member stays so if it has fewer steps left than fewSteps, or than manySteps where
	// there is no implicit method.
	fewSteps, manySteps = 40, 3000
)

// rider is a member on its way.
type rider struct {
	*Member
	rung
	stiff  bool
	parked []float64 // its record, while it waits for the other method
	journey
}

// journey is what starts afresh on each rung.
type journey struct {
	row      int            // in Engine.order, the next to write
	gaps     []switches.Gap // those still to come
	lines    func(t float64) []float64
	params   []float64 // with the lines of the tables behind them
	machine  *events.Machine
	wasStiff bool
	done     float64 // the share of the span, when it was last given attempts
	hunt
	loss
}

// turn says what comes next for a member.
type turn int

const (
	onward turn = iota
	again       // from the start, on its new rung
	off         // its lane: it is finished, given up, or parked
)

// board puts the seat's member into it, and reports whether it rides.
func (e *Engine) board(ctx context.Context, s *seat) bool {
	if len(s.parked) == 0 {
		return e.start(ctx, s)
	}
	s.write(0, s.parked)
	return true
}

// start begins a member on its rung, and reports whether it rides.
func (e *Engine) start(ctx context.Context, s *seat) bool {
	s.journey, s.End = journey{}, e.T1
	if fault.FirstNotFinite(s.Params) >= 0 || fault.FirstNotFinite(s.Y0) >= 0 {
		return false
	}
	copy(e.params, s.Params)
	y := e.other
	copy(y, s.Y0)
	if !e.schedule(ctx, s, y) {
		return false
	}
	for offset := e.Status; offset < e.Slots; offset++ {
		s.put(offset, 0)
	}
	longest := math.Abs(e.T1-e.T0) / leastSteps
	s.write(e.Params, e.params)
	s.put(e.Record.RTol, s.rtol)
	s.put(e.Record.ATol, s.atol)
	s.put(e.Direction, e.direction)
	s.put(e.Length, longest/2)
	s.put(e.Longest, longest)
	s.put(e.Allowance, firstAllowance)
	s.put(e.Patience, firstPatience)
	s.put(e.Limit, e.firstLimit(s))
	s.put(e.Least, min(e.Task.ATol/e.Task.RTol, 1e3*e.Task.ATol))
	s.put(e.T(), e.T0)

	pilot.FindVanishing(e.field.At, e.T0, e.T1, y, e.y[:e.States], e.f, e.marks)
	for i, v := range y {
		threshold := math.Inf(1)
		if e.marks[i] || s.relative {
			if threshold = 0; v == 0 {
				threshold = lane.Clear * s.atol
			}
		}
		s.put(e.Thresholds+i, threshold)
		s.put(e.Peaks+i, math.Abs(v))
		s.put(e.Signs+i, sign(v))
		for slot := range lane.Copies {
			s.put(e.Y(slot)+i, v)
		}
	}
	for k := range e.Poles {
		s.put(e.Watches+k, 1)
	}
	e.takeSides(s, e.T0, y)
	return e.proceed(s) == onward
}

func sign(v float64) float64 {
	if v == 0 {
		return 0
	}
	return math.Copysign(1, v)
}

// stuck lets a member that has spent its attempts have more, if it is making headway.
func (e *Engine) stuck(s *seat) turn {
	attempts, done := s.get(e.Attempts), (s.get(e.T())-e.T0)/(e.T1-e.T0)
	if attempts <= s.get(e.Allowance) || !(firstAllowance*(1-done) < (done-s.done)*(float64(min(e.MaxSteps, mostAttempts))-attempts)) {
		return off
	}
	s.done = done
	s.put(e.Allowance, attempts+firstAllowance)
	return onward
}

// changeMethod parks a member for the other method, if that is worth it.
func (e *Engine) changeMethod(s *seat) turn {
	s.put(e.Misfits, 0)
	left, other := math.Abs(e.T1-s.get(e.T()))/s.get(e.Length), 0
	switch {
	case s.stiff:
		s.put(e.Patience, 2*s.get(e.Patience))
	case left < fewSteps || left < manySteps && !e.vehicle.implicit():
		return onward
	case !e.vehicle.implicit():
		return off
	default:
		other, s.wasStiff = 1, true
	}
	s.parked = s.read(0, append(s.parked[:0], make([]float64, e.Kept)...))
	s.stiff, e.queues[other] = !s.stiff, append(e.queues[other], s.rider)
	return off
}
