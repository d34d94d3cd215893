package ensemble

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/runtime"
)

// solveAlone gives member k a solve of its own.
func solveAlone(ctx context.Context, job *Job, b *Batch, k int) {
	p, opts := job.Problem, job.Options
	// More threads would cut the grid into other chunks, which changes the rounding.
	p.Params, p.Y0, opts.Threads = b.Params(k), b.Y0(k), 1
	sol, err := runtime.Solve[[]float64](ctx, p, opts)
	if failure, ok := errors.AsType[*runtime.Error](err); ok {
		sol, failure.Partial = failure.Partial, nil
	}
	b.Members[k] = Outcome{Err: err}
	if sol == nil {
		return
	}
	out := &b.Members[k]
	out.Rows, out.Steps = min(len(sol.T), b.room), sol.Steps
	if err == nil {
		out.ErrorRatio, out.Warnings = sol.ErrorRatio, sol.Warnings
	}
	copy(b.Times(k), sol.T)
	for n := range out.Rows {
		copy(b.Mean(k)[n*b.states:], sol.Mean[n])
		copy(b.Std(k)[n*b.states:], sol.Std[n])
	}
	for i, name := range p.Model.Aux {
		column, aux := slices.Index(sol.AuxNames, name), b.Aux(k)
		for n := range out.Rows {
			if aux[n*b.outputs+i] = math.NaN(); column >= 0 {
				aux[n*b.outputs+i] = sol.Aux[n][column]
			}
		}
	}
}
