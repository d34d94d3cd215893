package cpu

import (
	"context"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/base/memory"
	"github.com/pnodegen/pnodegen/internal/base/parallel"
	"github.com/pnodegen/pnodegen/internal/engine/chain"
	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// bandBytes is what the records of a band may take, so that they stay in the second-level cache.
const bandBytes = 512 << 10

// Bands runs passes with the damping Jacobian, on tracks whose Lin is not their Mean. Along a given
// curve the states' filters need nothing of each other. So a few states at a time go forward and
// back over the whole span, and the tape stays small however many there are.
type Bands struct {
	*chain.Track
	lanes   lanes
	vectors int // in a band
	ratios  []float64
}

// NewBands returns nil if the track is too long for that, or has another Jacobian.
func NewBands(t *chain.Track, isa abi.ISA) *Bands {
	if t.Jacobian != chain.Damping || t.NoiseWidth != t.D {
		return nil
	}
	l := stateBlocks(kernelset.Narrowest(t.Model, isa, t.Filters), t.Filters)
	perVector := 8 * len(t.T) * l.Lanes * (l.Point.Size + l.Keep.Size + l.Result.Size)
	if perVector > bandBytes && l.vectors <= manyVectors {
		return nil
	}
	return &Bands{Track: t, lanes: l, vectors: min(max(bandBytes/perVector, 1), l.vectors, manyVectors)}
}

// ISA is the instruction set that the passes use.
func (b *Bands) ISA() abi.ISA { return b.lanes.ISA }

// Run writes Mean and Std after the first point, from that point's marginal.
func (b *Bands) Run(ctx context.Context, start []float64, threads int) error {
	first := b.linearise()
	bands := (b.lanes.vectors + b.vectors - 1) / b.vectors
	workers := min(parallel.Worth(threads, len(b.T)*b.D/4), bands)
	finite := make([]bool, workers)
	parallel.For(workers, workers, func(_, w int) {
		finite[w] = b.smooth(ctx, w*bands/workers*b.vectors, min((w+1)*bands/workers*b.vectors, b.lanes.vectors), start)
	})
	copy(b.Mean, first[:b.D])
	copy(b.Std, first[b.D:])
	for _, ok := range finite {
		if !ok && ctx.Err() == nil {
			return fault.ErrNotFinite
		}
	}
	return ctx.Err()
}

// linearise leaves the field in Mean and the diagonal in Std, both times the step, until a band's
// results take their place. It returns what the two held at the first point.
func (b *Bands) linearise() (first []float64) {
	d, diagonal := b.D, kernelset.NewEvaluator(b.Model.Diagonal, b.Params)
	all := make([]float64, 4*d+len(b.T))
	row, first := all[:2*d], append(append(all[2*d:2*d], b.Mean[:d]...), b.Std[:d]...)
	b.ratios = all[4*d:]
	for n, t := range b.T {
		var step float64
		step, b.ratios[n] = b.StepAt(n)
		diagonal.At(t, b.Row(b.Lin, n), row)
		field, slopes := b.Row(b.Mean, n), b.Row(b.Std, n)[:d]
		for i, slope := range row[d:][:d] {
			field[i], slopes[i] = step*row[i], usable(step*slope, 0)
		}
	}
	return first
}

// smooth takes a range of the vectors, band by band. It reports whether all results are finite.
func (b *Bands) smooth(ctx context.Context, from, to int, start []float64) (finite bool) {
	whole, steps := b.lanes.band(0, b.vectors), len(b.T)-1
	var pointData, keepData, resultData, marginalData, hindsightData, tallyData, scratch []float64
	defer memory.Borrow(
		memory.Part{Slice: &pointData, N: (steps + 1) * whole.size(whole.Point.Record)},
		memory.Part{Slice: &keepData, N: steps * whole.size(whole.Keep.Record)},
		memory.Part{Slice: &resultData, N: steps * whole.size(whole.Result.Record)},
		memory.Part{Slice: &marginalData, N: whole.size(whole.Marginal.Record)},
		memory.Part{Slice: &hindsightData, N: whole.size(whole.Hindsight.Record)},
		memory.Part{Slice: &tallyData, N: whole.size(whole.Tally.Record)},
		memory.Part{Slice: &scratch, N: whole.Scratch},
	).Return()
	c := kernelset.CallerOn(scratch)
	points, keep, results := whole.series(&pointData, whole.Point.Record), whole.series(&keepData, whole.Keep.Record), whole.series(&resultData, whole.Result.Record)
	marginal, hindsight := whole.carried(&marginalData, whole.Marginal.Record), whole.carried(&hindsightData, whole.Hindsight.Record)
	tally := whole.carried(&tallyData, whole.Tally.Record)
	for v := from; v < to && ctx.Err() == nil; v += b.vectors {
		l := b.lanes.band(v, min(v+b.vectors, to))
		if v == from || l.count < whole.count {
			whole.blank(points, steps+1)
			l.put(&c, points, &l.Point.Ratio, b.ratios, 1, steps+1)
		}
		l.put(&c, points, &l.Point.Noise, b.Noise, b.D, steps+1)
		l.put(&c, points, &l.Point.Y, b.Lin, b.D, steps+1)
		l.put(&c, points, &l.Point.F, b.Mean, b.D, steps+1)
		l.put(&c, points, &l.Point.Jac, b.Std, b.D, steps+1)
		l.interleave(marginal, start[l.state*l.Marginal.Size:])
		sweep(&c, l.Forward, l.vectors, steps, marginal, points, points.after(1), keep)
		l.interleave(hindsight, nil)
		l.resetTally(tally, 1, 1)
		sweep(&c, l.Backward, l.vectors, steps, hindsight, keep.backFrom(steps-1), points.backFrom(steps), results.backFrom(steps-1), tally)
		l.report(&c, b.Track, results, 0, steps)
		for lane := range l.count {
			if !fault.Finite(l.record(tally, lane)[l.Tally.Sum.Off*l.Lanes]) {
				return false
			}
		}
	}
	return true
}
