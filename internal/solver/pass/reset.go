package pass

import (
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/engine/chain"
	"github.com/pnodegen/pnodegen/internal/solver/events"
)

// fire takes a span's start through the events in the gap before it, whose times are known. The
// reset's Jacobian carries the uncertainty across.
func (r *Runner) fire(t *chain.Track, span *chain.Span) error {
	if r.machine == nil || len(t.Spans) == 0 {
		r.machine = events.New(r.Events, r.Params, r.T0, r.T1, r.Y0)
	}
	time, earlier, before := t.T[span.From], len(r.machine.Occurrences), slices.Clone(span.First)
	if fired, err := r.machine.Fire(time, time, r.T1-r.T0, span.First); err != nil || !fired {
		return err
	}
	span.Anchored = true
	shape, index := t.Shape, t.Shape.Marginal.Root.Index()
	root := func(i, j int) *float64 {
		return &span.Start[i/shape.D*shape.Marginal.Size+int(index[i%shape.D*shape.M+j%shape.D])]
	}
	block := func(i int) (first, end int) { return i / shape.D * shape.D, (i/shape.D + 1) * shape.D }

	// Each column of the root is a direction of error, which the reset takes to another.
	cov, moved := make([]float64, t.D*shape.D), make([]float64, t.D)
	for j := range t.D {
		_, end := block(j)
		step := math.Inf(1)
		for i := j; i < end; i++ {
			step = min(step, 1e-7*(math.Abs(before[i])+1e-3)/math.Abs(*root(i, j)))
		}
		if !(step < math.Inf(1)) {
			continue
		}
		copy(moved, before)
		for i := j; i < end; i++ {
			moved[i] += step * *root(i, j)
		}
		for _, o := range r.machine.Occurrences[earlier:] {
			r.machine.Reset(o, time, moved)
		}
		for i := range moved {
			moved[i] = (moved[i] - span.First[i]) / step
			first, _ := block(i)
			for k := first; k <= i; k++ {
				cov[i*shape.D+k%shape.D] += moved[i] * moved[k]
			}
		}
	}
	// Cholesky's method, for a covariance that may be singular.
	for i := range t.D {
		first, _ := block(i)
		for j := first; j <= i; j++ {
			rest := cov[i*shape.D+j%shape.D]
			for k := first; k < j; k++ {
				rest -= *root(i, k) * *root(j, k)
			}
			switch *root(i, j) = 0; {
			case j == i && rest > 1e-12*cov[i*shape.D+j%shape.D]:
				*root(i, j) = math.Sqrt(rest)
			case j < i && *root(j, j) > 0:
				*root(i, j) = rest / *root(j, j)
			}
		}
	}
	return nil
}

// reportStart gives the point at which an anchored span starts its mean and standard deviation.
func reportStart(t *chain.Track, span chain.Span) {
	shape, index := t.Shape, t.Shape.Marginal.Root.Index()
	copy(t.Row(t.Mean, span.From), span.First)
	for i := range t.D {
		variance := 0.0
		for j := range i%shape.D + 1 {
			entry := span.Start[i/shape.D*shape.Marginal.Size+int(index[i%shape.D*shape.M+j])]
			variance += entry * entry
		}
		t.Row(t.Std, span.From)[i] = math.Sqrt(variance * t.Diffusion)
	}
}
