package sweepchart

import (
	"fmt"
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/ensemble"
	"github.com/pnodegen/pnodegen/internal/ensemble/statistics"
	"github.com/pnodegen/pnodegen/internal/format/chart"
)

// member reads the rows of one member that did not fail.
type member struct {
	*Sweep
	times, params, mean, std, aux []float64
	warned                        bool
}

func (s *Sweep) member(b *ensemble.Batch, k int) (m member, ok bool) {
	out := &b.Members[k]
	return member{s, b.Times(k), b.Params(k), b.Mean(k), b.Std(k), b.Aux(k), out.Warnings != nil}, out.Err == nil && out.Rows > 0
}

func (m *member) value(c statistics.Column, row int) (value, bar float64) {
	states, outputs := row*(len(m.mean)/len(m.times)), row*(len(m.aux)/len(m.times))
	return c.Read(m.Pick, m.mean[states:], m.std[states:], m.aux[outputs:])
}

// rowAt returns the row at a time, or else that of an earlier stop.
func (m *member) rowAt(time float64) int {
	if row := slices.Index(m.times, time); row >= 0 {
		return row
	}
	m.stopped = true
	return len(m.times) - 1
}

// when names the time of some results.
func (s *Sweep) when(time float64) string {
	if s.stopped {
		return fmt.Sprintf("at t = %.6g or an earlier stop", time)
	}
	return fmt.Sprintf("at t = %.6g", time)
}

// latest returns the time that lies furthest along the span.
func (s *Sweep) latest(times []float64) float64 {
	if s.T1 < s.T0 {
		return slices.Min(times)
	}
	return slices.Max(times)
}

// spread returns number k of count that are evenly spread over all, with the first and the last.
func spread(k, count, all int64) int64 {
	if count == all {
		return k
	}
	return int64(math.Round(float64(k) / float64(count-1) * float64(all-1)))
}

// evenly returns so many intervals' worth of times, with both ends exact.
func evenly(from, to float64, intervals int) []float64 {
	times := make([]float64, intervals+1)
	for k := range times {
		times[k] = from + (to-from)*(float64(k)/float64(intervals))
	}
	times[intervals] = to
	return slices.Compact(times)
}

// logFor settles the axis of some numbers. A logarithmic one suits those that a linear one would crowd at zero.
func logFor(choice chart.Choice, values []float64) chart.Choice {
	sorted := slices.DeleteFunc(slices.Sorted(slices.Values(values)), func(v float64) bool { return v == 0 || math.IsNaN(v) })
	if n := len(sorted); choice == chart.Auto && n > 2 && sorted[0] > 0 && sorted[n-1] >= 100*sorted[0] && sorted[n-1] > 8*sorted[(n-1)/2] {
		return chart.On
	}
	return choice
}
