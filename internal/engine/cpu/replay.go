package cpu

import (
	"github.com/pnodegen/pnodegen/internal/base/memory"
	"github.com/pnodegen/pnodegen/internal/engine/chain"
	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
	"github.com/pnodegen/pnodegen/internal/ir/matrix"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// Replayer holds all that a pass knows of a short span.
type Replayer struct {
	From, To int // of the span

	engine                              *Sequential
	points, marginals, hindsights, keep slots // from point From on
	bridge, moments                     slots
	block                               *memory.Block
}

// NewReplayer returns a Replayer for spans of up to that many steps. It holds none yet.
func NewReplayer(t *chain.Track, isa abi.ISA, steps int) *Replayer {
	r := &Replayer{engine: newSequential(t, Settings{ISA: isa}, steps, t.Steps(), false)}
	l := &r.engine.tape.lanes
	part := func(s *slots, record matrix.Record, count int) memory.Part {
		*s = l.series(new([]float64), record)
		return memory.Part{Slice: s.data, N: count * s.step}
	}
	r.block = memory.Borrow(
		part(&r.points, l.Point.Record, steps+1), part(&r.marginals, l.Marginal.Record, steps+1),
		part(&r.hindsights, l.Hindsight.Record, steps+1), part(&r.keep, l.Keep.Record, steps),
		part(&r.bridge, l.Bridge.Record, 1), part(&r.moments, l.Moments.Record, 1),
	)
	l.blank(r.points, steps+1)
	return r
}

// Close gives back the workspace.
func (r *Replayer) Close() {
	r.engine.tape.close()
	r.block.Return()
	r.block = nil
}

// Replay repeats the pass over a span, and leaves the track alone.
func (r *Replayer) Replay(span chain.Span) {
	s, p, l := r.engine, r.engine.tape, &r.engine.tape.lanes
	steps := span.To - span.From
	r.From, r.To = span.From, span.To
	s.load(r.points, span.From, 1, span.First)
	for k := 1; k <= steps; k += p.window {
		s.load(r.points.after(k), span.From+k, min(p.window, steps+1-k), p.Lin[(span.From+k)*p.D:])
	}
	l.interleave(r.marginals, span.Start)
	for k := range steps {
		x := r.marginals.after(k + 1)
		copy(x.slot(), r.marginals.after(k).slot())
		p.caller.Run(l.Forward, l.vectors, x.across(), r.points.after(k).across(), r.points.after(k+1).across(), r.keep.after(k).across())
	}
	l.interleave(r.hindsights.after(steps), span.End)
	l.resetTally(p.tally, 0, 0)
	for k := steps - 1; k > 0; k-- { // nothing asks for the hindsight at the start
		h := r.hindsights.after(k)
		copy(h.slot(), r.hindsights.after(k+1).slot())
		p.caller.Run(l.Backward, l.vectors, h.across(), r.keep.after(k).across(), r.points.after(k+1).across(), p.results.across(), p.tally.across())
	}
}

// Between writes the posterior, for unit diffusion, that a Bridge record picks out of the step
// from point n.
func (r *Replayer) Between(n int, bridge, mean, std []float64) {
	p, l, k := r.engine.tape, &r.engine.tape.lanes, n-r.From
	kernelset.Spread(r.bridge.all(), bridge, l.Lanes)
	p.caller.Run(l.Between, l.vectors, r.marginals.after(k).across(), r.marginals.after(k+1).across(),
		r.points.after(k).across(), r.points.after(k+1).across(), r.keep.after(k).across(),
		r.hindsights.after(k+1).across(), kernelset.Fixed(r.bridge.all()), r.moments.across())
	l.get(&p.caller, mean, p.D, r.moments, &l.Moments.Mean, 1)
	l.get(&p.caller, std, p.D, r.moments, &l.Moments.Std, 1)
}

// Moments returns all of the last answer of Between, in a record for each filter.
func (r *Replayer) Moments() []float64 { return r.records(nil, r.moments) }

// Step holds the records of one step, with one for each filter in each list.
type Step struct {
	Points, Marginals [2][]float64 // at its two ends
	Keep, Hindsight   []float64    // at its end
}

// Read copies the step from point n to s, whose room it uses again.
func (r *Replayer) Read(n int, s *Step) {
	k := n - r.From
	for end := range 2 {
		s.Points[end] = r.records(s.Points[end], r.points.after(k+end))
		s.Marginals[end] = r.records(s.Marginals[end], r.marginals.after(k+end))
	}
	s.Keep, s.Hindsight = r.records(s.Keep, r.keep.after(k)), r.records(s.Hindsight, r.hindsights.after(k+1))
}

func (r *Replayer) records(room []float64, from slots) []float64 {
	l := &r.engine.tape.lanes
	if room == nil {
		room = make([]float64, l.count*from.vector/l.Lanes)
	}
	l.separate(room, from)
	return room
}
