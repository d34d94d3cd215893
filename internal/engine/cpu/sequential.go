package cpu

import (
	"cmp"
	"context"

	"github.com/pnodegen/pnodegen/internal/engine/chain"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// Sequential runs a pass one step after another.
type Sequential struct {
	onHost
	settings Settings
	filters  filters
	tape     *tape
	longest  int // the most steps that the tape may hold
	expected int // by Adapt

	span        chain.Span
	at          int       // the point that the sweep has reached
	slot        int       // counts the tape's steps up to that point
	checkpoints []float64 // the marginal at the start of each tapeful but the first
	poll, due   int       // steps between looks at the context, and to the next one
}

// NewSequential returns an engine for any spans of the track. It sizes its tape by the span,
// and for Adapt, which cannot know, by steps.
func NewSequential(t *chain.Track, settings Settings, steps int) *Sequential {
	return newSequential(t, settings, steps, max(steps, t.Steps()), true)
}

// newSequential picks its kernels for a share of that many steps of the track.
func newSequential(t *chain.Track, settings Settings, steps, share int, mayShare bool) *Sequential {
	s := &Sequential{settings: settings, expected: steps}
	s.filters, s.tape = newFilters(t, settings.ISA, share, mayShare)
	size := s.filters.keepSize()
	s.longest, s.poll = longestTape(s.tape.lanes.Set, size), 1+(1<<16)/size
	return s
}

// ISA is the instruction set that the engine uses.
func (s *Sequential) ISA() abi.ISA { return cmp.Or(s.tape.lanes.ISA, s.tape.lanes.Loops) }

// Close gives back the engine's workspace.
func (s *Sequential) Close() error {
	s.tape.close()
	return nil
}

// Run runs a pass.
func (s *Sequential) Run(ctx context.Context, p *chain.Pass) (*chain.Outcome, error) {
	s.takeGuess(p)
	out, err := s.Filter(ctx, p.Span)
	if err != nil {
		return nil, err
	}
	return out, s.Smooth(ctx, p, out)
}

func (s *Sequential) takeGuess(p *chain.Pass) {
	if t := s.tape.Track; p.Guess != nil {
		p.Guess.Fill(t.T[p.From+1:p.To+1], t.Lin[(p.From+1)*t.D:])
	}
}

// Filter runs the first half of a pass. The Outcome still lacks what Smooth adds.
func (s *Sequential) Filter(ctx context.Context, span chain.Span) (*chain.Outcome, error) {
	s.beginKnown(span)
	if err := s.filterTo(ctx, span.To); err != nil {
		return nil, err
	}
	return s.Outcome(), nil
}

// Outcome describes the point that the filter has reached.
func (s *Sequential) Outcome() *chain.Outcome {
	p, l := s.tape, &s.tape.lanes
	out := p.NewOutcome()
	s.readFilter(out.Last, out.Marginal)
	for at := l.Marginal.Misfit.Off; at < len(out.Marginal); at += l.Marginal.Size {
		out.Misfit += out.Marginal[at]
	}
	return out
}

// readFilter copies the states and the marginal at the point that the filter has reached.
func (s *Sequential) readFilter(y, marginal []float64) {
	p, l := s.tape, &s.tape.lanes
	l.get(&p.caller, y, p.D, p.points.after(p.here), &l.Point.Y, 1)
	l.separate(marginal, p.marginal)
	s.filters.complete(marginal, l.Marginal.Root)
}

// readHindsight copies the hindsight at the point that the smoother has reached.
func (s *Sequential) readHindsight(hindsight []float64) {
	s.tape.lanes.separate(hindsight, s.tape.hindsight)
	s.filters.complete(hindsight, s.tape.lanes.Hindsight.Removed)
}

// Smooth runs the second half of the pass that was just filtered, and completes its Outcome.
func (s *Sequential) Smooth(ctx context.Context, pass *chain.Pass, out *chain.Outcome) error {
	p := s.tape
	s.turn(pass.End, pass.Damping, p.DiffusionFor(pass, out.Misfit))
	if err := s.smoothTo(ctx, s.span.From, true); err != nil {
		return err
	}
	s.readHindsight(out.Hindsight)
	p.lanes.addTally(out, p.tally)
	return nil
}

// check looks at the context if that is due after so many more steps.
func (s *Sequential) check(ctx context.Context, steps int, back bool) error {
	if s.due -= steps; s.due >= 0 {
		return nil
	}
	s.due = s.poll
	if done := float64(s.at-s.span.From) / float64(2*(s.span.To-s.span.From)); back {
		s.settings.report(1 - done)
	} else {
		s.settings.report(done)
	}
	return ctx.Err()
}
