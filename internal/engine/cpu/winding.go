package cpu

import (
	"context"
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/engine/chain"
	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
)

// A sweep that outruns its tape keeps one marginal for each tapeful, and filters that stretch
// again on its way back.
const (
	// tapeBytes bounds any tape of more than leastTape steps.
	tapeBytes = 16 << 20
	leastTape = 64
	// Loops take long enough over a step to be given so many times that.
	loopedTapes = 2
	// A step of a few separate filters takes far less time than touching fresh memory for it.
	// Their tape holds a whole span only if it stays in the cache, and is filled reuses times
	// over the track.
	cachedBytes = 512 << 10
	reuses      = 8
)

// longestTape is how many steps of that size a tape may hold.
func longestTape(s *kernelset.Set, size int) int {
	if s.Looped {
		return max(leastTape, loopedTapes*tapeBytes/(8*size))
	}
	return max(leastTape, tapeBytes/(8*size))
}

// beginKnown is begin for a span whose points are all known.
func (s *Sequential) beginKnown(span chain.Span) {
	p, steps, size := s.tape, max(span.To-span.From, 1), s.filters.keepSize()
	length := min(steps, s.longest)
	if p.lanes.Lanes > 1 && p.lanes.vectors <= manyVectors && (8*steps*size > cachedBytes || reuses*steps > len(p.T)) {
		// The root balances the tape with the checkpoints.
		length = min(length, max(2*windowSteps, int(math.Sqrt(float64(steps))), len(p.keep.all())/size))
	}
	s.begin(span, length)
	// The last tapeful is not filtered again, so it should be a full one.
	s.slot = (length - steps%length) % length
	s.checkpoints = slices.Grow(s.checkpoints, (steps-1)/length*len(p.marginal.all()))
}

// begin puts the filter at the start of a span, with a tape of that length.
func (s *Sequential) begin(span chain.Span, length int) {
	s.span, s.slot, s.due, s.checkpoints = span, 0, 0, s.checkpoints[:0]
	s.tape.reserve(length, s.filters.keepSize())
	s.tape.lanes.interleave(s.tape.marginal, span.Start)
	s.enter(span.From, span.First)
}

// enter puts the filter at point n, linearised at y.
func (s *Sequential) enter(n int, y []float64) {
	s.at, s.tape.here = n, 0
	s.load(s.tape.points, n, 1, y)
}

// load makes that many points the grid's from n on, linearised at the rows y.
func (s *Sequential) load(points slots, n, count int, y []float64) {
	p := s.tape
	p.putGrid(points, n, count)
	p.lanes.put(&p.caller, points, &p.lanes.Point.Y, y, p.D, count)
	s.filters.linearise(points, p.T[n:n+count], y)
}

// filterTo filters up to point n, linearised at Lin.
func (s *Sequential) filterTo(ctx context.Context, n int) error {
	for s.at < n {
		if err := s.check(ctx, s.filterSome(n), false); err != nil {
			return err
		}
	}
	return nil
}

// filterSome takes as many steps toward point n as fit in the window, and counts them.
func (s *Sequential) filterSome(n int) int {
	p := s.tape
	s.makeRoom()
	points, room := p.ahead()
	steps := min(n-s.at, room, p.length-s.slot)
	s.load(points.after(1), s.at+1, steps, p.Lin[(s.at+1)*p.D:])
	s.advance(points, steps)
	return steps
}

// makeRoom starts the tape again if it is full.
func (s *Sequential) makeRoom() {
	if s.slot == s.tape.length {
		s.checkpoints, s.slot = append(s.checkpoints, s.tape.marginal.all()...), 0
	}
}

// advance filters over that many of the points ahead.
func (s *Sequential) advance(points slots, steps int) {
	s.filters.forward(points, s.tape.keep.after(s.slot), steps)
	s.tape.pass(steps)
	s.slot, s.at = s.slot+steps, s.at+steps
}

// turn starts the way back, from the hindsight at the point that the filter has reached.
func (s *Sequential) turn(end []float64, damping, diffusion float64) {
	p := s.tape
	s.span.To = s.at
	p.lanes.interleave(p.hindsight, end)
	p.lanes.resetTally(p.tally, damping, diffusion)
}

// smoothTo smooths back to point n, and writes the results to the track if asked.
func (s *Sequential) smoothTo(ctx context.Context, n int, write bool) error {
	for s.at > n {
		if s.slot == 0 {
			s.refilter()
		}
		steps := min(s.slot, s.at-n)
		s.filters.backward(s.tape.keep.after(s.slot-steps), s.at, steps, s.settings.Threads, write)
		s.slot, s.at = s.slot-steps, s.at-steps
		if err := s.check(ctx, steps, true); err != nil {
			return err
		}
	}
	return nil
}

// refilter fills the tape again with the steps before the point that the smoother has reached.
func (s *Sequential) refilter() {
	p, to := s.tape, s.at
	s.checkpoints = s.checkpoints[:len(s.checkpoints)-len(p.marginal.all())]
	if from := to - p.length; from > s.span.From {
		copy(p.marginal.all(), s.checkpoints[len(s.checkpoints)-len(p.marginal.all()):])
		s.enter(from, p.Row(p.Lin, from))
	} else {
		p.lanes.interleave(p.marginal, s.span.Start)
		s.enter(s.span.From, s.span.First)
	}
	for s.at < to {
		s.filterSome(to)
	}
}
