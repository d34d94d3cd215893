package sweep

import (
	"context"
	"iter"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/base/rowtype"
	"github.com/pnodegen/pnodegen/internal/ensemble"
	"github.com/pnodegen/pnodegen/runtime"
)

// Member is one solve of a sweep. It may be kept, and then keeps the memory of up to a few
// megabytes of its neighbours.
type Member[Row any] struct {
	Number int64     // in the design, from 0
	Values []float64 // that the design gave it
	// Err is why it failed, as from Solve. It then has the rows up to its failure.
	Err error

	// The rows are those of Options.At, or else one at the end of the span. A member that an
	// event stops has none after that, and a last one at it.
	T         []float64
	Mean, Std []Row
	Aux       [][]float64 // nil if the model has none; an output that a best effort leaves out is NaN

	// These mean what they do in a [runtime.Summary].
	Steps      int
	ErrorRatio float64
	Warnings   []string
}

// Run is the Sweep of generated packages and of pnodegen.Problem. For each member, set changes copies of
// p's parameters and initial state to suit the design's values. It is called concurrently. Row is as
// for [runtime.Solve].
//
// The options hold for each member, but Threads is for the whole sweep, Progress gets its share that
// is done, and MaxRows is not used. An error is about the whole sweep or is the context's, and ends it.
func Run[Row any](ctx context.Context, p runtime.Problem, d Design, set func(values, params, y0 []float64), opts runtime.Options) iter.Seq2[*Member[Row], error] {
	return func(yield func(*Member[Row], error) bool) {
		err := rowtype.Check[Row](len(p.Y0))
		if bad := d.check(); bad != nil {
			err = fault.New(runtime.ErrInvalid, "%v", bad)
		}
		if err != nil {
			yield(nil, err)
			return
		}
		job := ensemble.Job{Problem: p, Options: opts, First: d.skipped, Count: d.Count()}
		job.Member = func(number int64, params, y0 []float64) {
			values := make([]float64, d.Width())
			d.list.Values(number, values)
			set(values, params, y0)
		}
		job.Digest = func(b *ensemble.Batch) { b.Digest = members[Row](b, d, len(p.Y0), len(p.Model.Aux)) }
		for b, err := range ensemble.Run(ctx, job) {
			if err != nil {
				yield(nil, err)
				return
			}
			all := b.Digest.([]Member[Row])
			for k := range all {
				if !yield(&all[k], nil) {
					return
				}
			}
			if opts.Progress != nil {
				opts.Progress("sweeping", float64(b.First+int64(len(all))-job.First)/float64(job.Count))
			}
		}
	}
}

// members copies a batch, which will be used again.
func members[Row any](b *ensemble.Batch, d Design, states, outputs int) []Member[Row] {
	size := 0
	for _, m := range b.Members {
		size += d.Width() + m.Rows*(1+2*states+outputs)
	}
	all, space := make([]Member[Row], len(b.Members)), make([]float64, size)
	take := func(n int) (part []float64) {
		part, space = space[:n:n], space[n:]
		return part
	}
	keep := func(numbers []float64) []float64 { return append(take(len(numbers))[:0], numbers...) }
	for k, m := range b.Members {
		all[k] = Member[Row]{
			Number: b.First + int64(k), Values: take(d.Width()), Err: m.Err, T: keep(b.Times(k)),
			Mean: rowtype.Cut[Row](keep(b.Mean(k)), states), Std: rowtype.Cut[Row](keep(b.Std(k)), states), Aux: rowtype.Cut[[]float64](keep(b.Aux(k)), outputs),
			Steps: m.Steps, ErrorRatio: m.ErrorRatio, Warnings: m.Warnings,
		}
		d.list.Values(all[k].Number, all[k].Values)
	}
	return all
}
