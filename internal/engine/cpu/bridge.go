package cpu

import (
	"context"

	"github.com/pnodegen/pnodegen/internal/base/memory"
	"github.com/pnodegen/pnodegen/internal/engine/chain"
	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
)

// bridge is the serial part. It gives each chunk its first marginal and its last hindsight,
// and runs the tail.
func (s *Scan) bridge(ctx context.Context, rest serial) (*chain.Outcome, error) {
	set, lanes, groups := s.scalar, s.vector.Lanes, s.plan.groups
	var backs, element, scratch []float64
	defer memory.Borrow(
		memory.Part{Slice: &backs, N: len(groups) * lanes * set.Back.Size},
		memory.Part{Slice: &element, N: set.Element.Size},
		memory.Part{Slice: &scratch, N: set.Scratch},
	).Return()
	caller := &s.workers[0].serial
	*caller = kernelset.CallerOn(scratch)
	back := func(k, lane int) kernelset.Arg { return kernelset.Fixed(backs[(k*lanes+lane)*set.Back.Size:]) }

	out := s.NewOutcome()
	copy(out.Marginal, s.pass.Start)
	for k, g := range groups {
		for lane := range lanes {
			kernelset.Put(s.wide(s.marginals, set.Marginal.Size, k), lane, lanes, out.Marginal)
			kernelset.Get(element, s.wide(s.elements, set.Element.Size, g.offset+g.tiles-1), lane, lanes)
			caller.Run(set.Cross, 1, kernelset.Fixed(out.Marginal), kernelset.Fixed(element), back(k, lane))
		}
	}
	copy(out.Last, s.Row(s.edges, len(groups)*lanes))
	copy(out.Hindsight, s.pass.End)
	out.Misfit = out.Marginal[set.Marginal.Misfit.Off]

	if tail := *s.pass; groups[len(groups)-1].start(lanes) < tail.To {
		tail.From, tail.First, tail.Start = groups[len(groups)-1].start(lanes), out.Last, out.Marginal
		var err error
		if out, err = s.sequentially(ctx, &tail, Settings{ISA: s.settings.ISA}, lanes, rest); err != nil {
			return nil, err
		}
	}

	for k := len(groups) - 1; k >= 0; k-- {
		for lane := lanes - 1; lane >= 0; lane-- {
			kernelset.Put(s.wide(s.hindsights, set.Hindsight.Size, k), lane, lanes, out.Hindsight)
			caller.Run(set.Retreat, 1, kernelset.Fixed(out.Hindsight), back(k, lane))
		}
	}
	return out, nil
}
