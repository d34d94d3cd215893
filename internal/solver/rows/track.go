package rows

import (
	"context"
	"math"

	"github.com/pnodegen/pnodegen/internal/base/memory"
	"github.com/pnodegen/pnodegen/internal/base/parallel"
	"github.com/pnodegen/pnodegen/internal/engine/chain"
	"github.com/pnodegen/pnodegen/internal/engine/cpu"
	"github.com/pnodegen/pnodegen/internal/engine/posterior"
	"github.com/pnodegen/pnodegen/internal/solver/pass"
	"github.com/pnodegen/pnodegen/internal/solver/request"
)

// reader reads rows off a finished track.
type reader struct {
	*pass.Runner
	*request.Result
	track    *chain.Track
	dense    *posterior.Posterior
	anchored map[int]bool // the points that follow an event
}

// OfTrack returns the rows of a finished track at those times, or at its own points if there
// are none.
func OfTrack(ctx context.Context, run *pass.Runner, t *chain.Track, times []float64) (*request.Result, error) {
	dense := posterior.New(t)
	dense.Settings = cpu.Settings{ISA: run.ISA, Threads: run.Threads, OneLane: run.OneLane}
	out := &request.Result{Times: times, Summary: run.Summary, Posterior: func() (*posterior.Posterior, error) { return dense, nil }}
	out.Steps = t.Steps()
	r := reader{run, out, t, dense, map[int]bool{}}
	for _, span := range t.Spans {
		if span.Anchored {
			r.anchored[span.From] = true
		}
	}
	switch {
	case times != nil:
		if err := r.interpolate(ctx); err != nil {
			return nil, err
		}
	case len(t.Gaps) == 0 && t.T[0] == run.T0 && t.T[len(t.T)-1] == run.T1:
		out.Times, out.Mean, out.Std = t.T, t.Mean, r.allBars()
	default:
		r.closeGaps()
	}
	if times != nil || run.MaxRows == 0 || len(out.Times) <= run.MaxRows {
		return out, AddOutputs(run.Request, out)
	}
	stream := NewStream(run.Request)
	for n, time := range out.Times {
		stream.Add(time, t.Row(out.Mean, n), t.Row(out.Std, n))
	}
	return out, stream.Finish(out)
}

func (r reader) allBars() []float64 {
	t := r.track
	if t.Bars == nil {
		return t.Std
	}
	std := memory.Uncleared(len(t.Std))
	r.eachRow(len(t.T), func(n int) { t.Bars(n, t.Row(std, n)) })
	return std
}

// eachRow shares light work on that many rows among the threads.
func (r reader) eachRow(rows int, do func(n int)) {
	parallel.Rows(r.Threads, rows, r.D(), func(from, to int) {
		for n := from; n < to; n++ {
			do(n)
		}
	})
}

// closeGaps reports the grid with one row for each gap.
func (r reader) closeGaps() {
	t, std := r.track, r.allBars()
	for _, s := range t.Segments() {
		from := s.From
		// An event has a row on either side.
		if from > 0 && !r.anchored[from] {
			r.Times[len(r.Times)-1] = GapTime(r.Runner.Request, t.T[from-1], t.T[from])
			from++
		}
		r.Times = append(r.Times, t.T[from:s.To+1]...)
		r.Mean = append(r.Mean, t.Mean[from*t.D:(s.To+1)*t.D]...)
		r.Std = append(r.Std, std[from*t.D:(s.To+1)*t.D]...)
	}
	r.Times[0], r.Times[len(r.Times)-1] = r.T0, r.T1
	copy(r.Mean, r.Y0)
}

// interpolate fills in the rows: from the track at its own points, and from the posterior elsewhere.
func (r reader) interpolate(ctx context.Context) error {
	t := r.track
	r.Mean, r.Std = memory.Uncleared(len(r.Times)*t.D), memory.Uncleared(len(r.Times)*t.D)
	onGrid := make([]bool, len(r.Times))
	r.eachRow(len(r.Times), func(k int) { onGrid[k] = r.copyPoint(k) })
	var between []int
	var times []float64
	for k, done := range onGrid {
		if !done {
			between, times = append(between, k), append(times, r.Times[k])
		}
	}
	if between == nil {
		return nil
	}
	mean, std := memory.Uncleared(len(times)*t.D), memory.Uncleared(len(times)*t.D)
	if err := r.dense.Rows(ctx, r.Settings(), times, mean, std); err != nil {
		return err
	}
	for n, k := range between {
		copy(t.Row(r.Mean, k), t.Row(mean, n))
		copy(t.Row(r.Std, k), t.Row(std, n))
	}
	return nil
}

// copyPoint fills in row k if the track has a point at its time, and reports whether it has.
func (r reader) copyPoint(k int) bool {
	t := r.track
	n, found := PointAt(&t.Grid, r.Times[k])
	if from := t.Before(r.Times[k]); !found && t.IsGap(from) && r.anchored[from+1] {
		n, found = from, true
	}
	switch {
	case r.Times[k] == r.T0:
		copy(t.Row(r.Mean, k), r.Y0)
		clear(t.Row(r.Std, k))
	case found:
		// A time within an event's gap is that of the event.
		if t.IsGap(n) && r.anchored[n+1] && r.Times[k] != t.T[n] {
			n++
		}
		copy(t.Row(r.Mean, k), t.Row(t.Mean, n))
		t.Report(n, t.Row(r.Std, k))
	default:
		return false
	}
	return true
}

// PointAt returns the grid's nearest point to a time, and whether only rounding parts the two.
func PointAt(g *chain.Grid, time float64) (n int, found bool) {
	if n = g.Before(time); math.Abs(time-g.T[n+1]) < math.Abs(time-g.T[n]) {
		n++
	}
	step, _ := g.StepAt(n)
	return n, math.Abs(time-g.T[n]) <= min(4*epsilon*math.Abs(time), 1e-9*math.Abs(step))
}
