package cpu

import (
	"cmp"
	"context"

	"github.com/pnodegen/pnodegen/internal/base/memory"
	"github.com/pnodegen/pnodegen/internal/base/parallel"
	"github.com/pnodegen/pnodegen/internal/engine/chain"
	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// Scan runs a pass as a chunked scan. Workers fold each chunk into one filtering element.
// One thread carries the marginal over the elements, and the hindsight back. Then workers
// filter and smooth each chunk from its two ends.
type Scan struct {
	onHost
	*chain.Track
	settings       Settings
	vector, scalar *kernelset.Set
	planner        func(from, steps int) plan

	plan    plan
	pass    *chain.Pass
	workers []*worker
	pieces  []int // for a guess, the first point of each of its pieces

	// By group, with a chunk in each lane. elements has one record for each tile: the
	// chunk from its start to the end of that tile.
	elements, edges, marginals, hindsights []float64
}

// NewScan returns an engine for the full Jacobian.
func NewScan(t *chain.Track, settings Settings) *Scan {
	s := &Scan{Track: t, settings: settings}
	s.vector, s.scalar = chooseKernels(t, settings)
	s.planner = func(from, steps int) plan { return newPlan(s.vector, from, steps, settings.Threads) }
	return s
}

// ISA is the instruction set that a pass over the whole grid uses.
func (s *Scan) ISA() abi.ISA {
	if len(s.plan.groups) == 0 && len(s.planner(0, s.Steps()).groups) == 0 {
		return kernelset.OneLane(s.Model, s.settings.ISA, passes*s.Steps()).Loops
	}
	return cmp.Or(s.vector.ISA, s.vector.Loops)
}

// Close gives back the workers' tiles.
func (s *Scan) Close() error {
	for _, w := range s.workers {
		w.block.Return()
	}
	s.workers = nil
	return nil
}

// Run runs a pass.
func (s *Scan) Run(ctx context.Context, p *chain.Pass) (*chain.Outcome, error) {
	return s.run(ctx, p, (*Sequential).Run, (*worker).finish)
}

// A serial runs the steps that are too few to share, and a half does half of a pass on one group.
type (
	serial func(*Sequential, context.Context, *chain.Pass) (*chain.Outcome, error)
	half   func(*worker, context.Context, int)
)

func (s *Scan) sequentially(ctx context.Context, p *chain.Pass, settings Settings, share int, do serial) (*chain.Outcome, error) {
	e := newSequential(s.Track, settings, p.To-p.From, share, true)
	defer func() { _ = e.Close() }()
	return do(e, ctx, p)
}

func (s *Scan) run(ctx context.Context, p *chain.Pass, rest serial, finish half) (*chain.Outcome, error) {
	if s.pass == nil || s.pass.From != p.From || s.pass.To != p.To {
		_ = s.Close()
		s.plan = s.planner(p.From, p.To-p.From)
		for range s.plan.workers {
			s.workers = append(s.workers, newWorker(s))
		}
	}
	s.pass = &chain.Pass{}
	*s.pass = *p
	groups := s.plan.groups
	if len(groups) == 0 {
		return s.sequentially(ctx, p, s.settings, s.Steps(), rest)
	}
	set, last := s.vector, groups[len(groups)-1]
	defer memory.Borrow(
		memory.Part{Slice: &s.elements, N: (last.offset + last.tiles) * set.Element.Size * set.Lanes},
		memory.Part{Slice: &s.edges, N: (len(groups)*set.Lanes + 1) * s.D},
		memory.Part{Slice: &s.marginals, N: len(groups) * set.Marginal.Size * set.Lanes},
		memory.Part{Slice: &s.hindsights, N: len(groups) * set.Hindsight.Size * set.Lanes},
	).Return()
	if p.Guess != nil {
		s.pieces = p.Guess.FirstPoints(s.T, s.pieces[:0])
	}

	if err := s.each(ctx, 0, (*worker).fold); err != nil {
		return nil, err
	}
	out, err := s.bridge(ctx, rest)
	if err != nil {
		return nil, err
	}
	for _, w := range s.workers {
		w.lanes.resetTally(w.tally, p.Damping, s.DiffusionFor(p, out.Misfit))
	}
	if err := s.each(ctx, 0.5, finish); err != nil {
		return nil, err
	}
	for _, w := range s.workers {
		w.lanes.addTally(out, w.tally)
	}
	return out, nil
}

// each runs half of the pass on every group.
func (s *Scan) each(ctx context.Context, done float64, do half) error {
	groups := len(s.plan.groups)
	parallel.For(len(s.workers), groups, func(w, g int) {
		if w == 0 {
			s.settings.report(done + float64(g)/float64(2*groups))
		}
		do(s.workers[w], ctx, g)
	})
	return ctx.Err()
}

// wide returns record k of a buffer with one record of that size in each lane.
func (s *Scan) wide(buffer []float64, size, k int) []float64 {
	return buffer[k*size*s.vector.Lanes : (k+1)*size*s.vector.Lanes]
}
