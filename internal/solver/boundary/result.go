package boundary

import (
	"context"
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/solver/request"
	"github.com/pnodegen/pnodegen/internal/solver/rows"
)

// leastRows keeps a solution on a few steps from looking like a polygon.
const leastRows = 200

// result returns the user's rows. Its posterior has the copies too, after the user's states.
func (l *level) result(ctx context.Context) (*request.Result, error) {
	if l.atRest() {
		l.Summary.Warn("the solution that was found is constant, to within the tolerance; if you meant another, " +
			"guess other initial values, and for a cycle make its period an unknown")
	}
	t, times := l.track, l.rowTimes()
	settings := l.settings()
	l.Y0, l.OneLane, l.Threads = t.Row(t.Mean, 0), settings.OneLane, settings.Threads
	own, asked := l.jets != nil && times != nil, times
	if own {
		asked = []float64{}
	}
	out, err := rows.OfTrack(ctx, l.Runner, t, asked)
	if err != nil {
		return nil, err
	}
	if own {
		l.fill(out, times)
	}
	for n, time := range out.Times {
		if time == l.T0 { // where an initial value problem has no error
			t.Report(0, t.Row(out.Std, n))
		}
	}
	out.Mean, out.Std = Narrow(out.Mean, t.D, l.user.D()), Narrow(out.Std, t.D, l.user.D())
	return out, rows.AddOutputs(l.user, out)
}

// atRest reports whether the solution is an equilibrium, which meets periodic and many other
// conditions, and draws the iteration when nothing else does.
func (l *level) atRest() bool {
	t := l.track
	for k, v := range t.Mean {
		if first := t.Mean[k%t.D]; math.Abs(v-first) > l.ATol+min(l.RTol, 1e-6)*math.Abs(first) {
			return false
		}
	}
	return true
}

// rowTimes returns the times of the rows, or nil for those of the grid.
func (l *level) rowTimes() []float64 {
	t := l.track
	switch {
	case l.At != nil:
		return slices.Clone(l.At)
	case l.Fixed():
		return l.userTimes()
	case t.Steps() >= leastRows || l.MaxRows > 0 && l.MaxRows <= 2*leastRows+len(t.T):
		return nil
	}
	// Each step is divided evenly, so the rows stay dense in a layer.
	times, parts := []float64{l.T0}, (leastRows+t.Steps()-1)/t.Steps()
	eachStep(&t.Grid, func(n, _ int) {
		for k := 1; k < parts; k++ {
			times = append(times, t.T[n-1]+t.Step[n]*float64(k)/float64(parts))
		}
		if times = append(times, t.T[n]); n < len(t.T)-1 && t.IsGap(n) {
			times[len(times)-1] = rows.GapTime(l.user, t.T[n], t.T[n+1])
		}
	})
	times[len(times)-1] = l.T1
	return slices.Compact(times)
}

// fill gives the result its rows from the jets.
func (l *level) fill(out *request.Result, times []float64) {
	t := l.track
	out.Times, out.Mean, out.Std = times, make([]float64, len(times)*t.D), make([]float64, len(times)*t.D)
	later := make([]float64, t.D)
	l.newHermite().each(times, out.Mean, func(k, n int, x float64) {
		std := t.Row(out.Std, k)
		t.Report(n, std)
		t.Report(n+1, later)
		for i, bar := range later {
			std[i] = (1-x)*std[i] + x*bar
		}
	})
}

// Narrow returns the first d numbers of each row of that width, which leaves out the copies.
func Narrow(flat []float64, width, d int) []float64 {
	if width == d {
		return flat
	}
	kept := make([]float64, 0, len(flat)/width*d)
	for row := range slices.Chunk(flat, width) {
		kept = append(kept, row[:d]...)
	}
	return kept
}
