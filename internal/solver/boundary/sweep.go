package boundary

import (
	"context"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/base/memory"
	"github.com/pnodegen/pnodegen/internal/engine/chain"
	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// sweepNumbers bounds the records that a sweep holds.
const sweepNumbers = 2 << 20

// sweep runs the passes of a short grid. Unlike the engines it keeps every marginal, and so can
// write the level's jets, which spare the passes that the posterior would repeat.
type sweep struct {
	*level
	set               *kernelset.Set
	forward, backward abi.Kernel
	caller            kernelset.Caller
	block             *memory.Block

	records, marginals, keep []float64 // for each point
	result, tally            []float64
}

// fitsSweep reports whether the grid is short enough for a sweep.
func (l *level) fitsSweep() bool {
	s := l.track.Shape
	return l.short() && len(l.track.T)*(s.Point.Size+s.Marginal.Size+s.Keep.Size) <= sweepNumbers
}

func (l *level) newSweep() *sweep {
	set, points := kernelset.OneLane(l.track.Model, l.ISA, l.track.Steps()), len(l.track.T)
	s := &sweep{level: l, set: set, forward: set.Forward, backward: set.Backward}
	if p := l.probe; l.ISA != abi.Scalar && !set.Looped && p.forward.Run != nil && p.backward.Run != nil {
		s.forward, s.backward = p.forward, p.backward
	}
	var scratch []float64
	s.block = memory.Borrow(
		memory.Part{Slice: &s.records, N: points * set.Point.Size},
		memory.Part{Slice: &s.marginals, N: points * set.Marginal.Size},
		memory.Part{Slice: &s.keep, N: points * set.Keep.Size},
		memory.Part{Slice: &s.result, N: set.Result.Size},
		memory.Part{Slice: &s.tally, N: set.Tally.Size},
		memory.Part{Slice: &scratch, N: max(set.Scratch, s.forward.Scratch, s.backward.Scratch)},
	)
	s.caller = kernelset.CallerOn(scratch)
	if l.jets == nil && !l.checks {
		l.jets = make([]float64, points*set.Derivatives())
	}
	return s
}

func (s *sweep) ISA() abi.ISA { return s.set.Loops }

func (s *sweep) Close() error {
	s.block.Return()
	return nil
}

func (s *sweep) point(n int) []float64 { return s.records[n*s.set.Point.Size:][:s.set.Point.Size] }

func (s *sweep) marginal(n int) []float64 {
	return s.marginals[n*s.set.Marginal.Size:][:s.set.Marginal.Size]
}

// Run is that of chain.Engine, for a pass at Lin with a damping and a diffusion of 1.
func (s *sweep) Run(ctx context.Context, p *chain.Pass) (*chain.Outcome, error) {
	t, set, fixed := s.track, s.set, kernelset.Fixed
	s.linearise(p.From, p.To)
	copy(s.marginal(p.From), p.Start)
	for n := p.From + 1; n <= p.To; n++ {
		copy(s.marginal(n), s.marginal(n-1))
		s.caller.Run(s.forward, 1, fixed(s.marginal(n)), fixed(s.point(n-1)), fixed(s.point(n)), fixed(s.keep[n*set.Keep.Size:]))
	}

	out := t.NewOutcome()
	copy(out.Last, t.Row(t.Lin, p.To))
	copy(out.Marginal, s.marginal(p.To))
	copy(out.Hindsight, p.End)
	clear(s.tally)
	s.tally[set.Tally.Damping.Off], s.tally[set.Tally.Diffusion.Off] = 1, 1
	for n := p.To; n > p.From; n-- {
		s.writeJet(n, out.Hindsight)
		s.caller.Run(s.backward, 1, fixed(out.Hindsight), fixed(s.keep[n*set.Keep.Size:]), fixed(s.point(n)), fixed(s.result), fixed(s.tally))
		copy(t.Row(t.Mean, n), s.result[set.Result.Mean.Off:])
		copy(t.Row(t.Std, n), s.result[set.Result.Std.Off:])
	}
	s.writeJet(p.From, out.Hindsight)
	out.Misfit, out.Finite = out.Marginal[set.Marginal.Misfit.Off], fault.Finite(s.tally[set.Tally.Sum.Off])
	return out, ctx.Err()
}

// linearise fills in the points from one to another.
func (s *sweep) linearise(from, to int) {
	t, f := s.track, &s.set.Point
	for n := from; n <= to; n++ {
		point := s.point(n)
		point[f.T.Off] = t.T[n]
		point[f.Step.Off], point[f.Ratio.Off] = t.StepAt(n)
		copy(point[f.Noise.Off:], t.Row(t.Noise, n))
		copy(point[f.Y.Off:], t.Row(t.Lin, n))
		copy(point[f.Given.Off:], s.given(n))
	}
	s.caller.Run(s.set.Linearise, to+1-from, kernelset.Arg{Data: s.records[from*f.Size:], Stride: f.Size}, kernelset.Fixed(t.Params))
}

// writeJet smooths the whole mean at point n, given the hindsight there.
func (s *sweep) writeJet(n int, hindsight []float64) {
	if s.checks {
		return
	}
	set, d, point, marginal, jet := s.set, s.set.D, s.point(n), s.marginal(n), s.jet(n)
	root, later := marginal[set.Marginal.Root.Off:], hindsight[set.Hindsight.Mean.Off:]
	// The filter's state has no slopes, since the ODE gives them.
	state := jet[d:]
	for i := range state {
		sum := marginal[set.Marginal.Mean.Off+i]
		for j, v := range root[:i+1] {
			sum += v * later[j]
		}
		state[i], root = sum, root[i+1:]
	}
	copy(jet, state[:d])
	copy(jet[d:2*d], point[set.Point.F.Off:])
	addProduct(jet[d:], s.Model.Sparsity, point[set.Point.Jac.Off:], jet)
	for i := range d {
		jet[i] += point[set.Point.Y.Off+i]
	}
}
