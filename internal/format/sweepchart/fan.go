package sweepchart

import (
	"cmp"
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/ensemble"
	"github.com/pnodegen/pnodegen/internal/ensemble/statistics"
	"github.com/pnodegen/pnodegen/internal/format/chart"
)

const (
	// Unless the user has chosen the times, a fan has so many intervals, and at most so many members.
	fanIntervals, fanMembers = 300, 20000
	// fanTimes is how many of the user's times it shows.
	fanTimes = 2001
	// fanBins is enough for a picture, and quicker than a summary's many.
	fanBins = 512
)

// fan shows quantiles over the members, against time.
type fan struct {
	*Sweep
	total *statistics.Summary
}

func newFan(p *Picture) *fan {
	s := p.sweep
	if p.times == nil || len(p.times) > fanTimes {
		p.members = min(p.members, fanMembers)
	}
	switch {
	case len(p.times) > fanTimes:
		all := slices.Sorted(slices.Values(p.times))
		p.times = make([]float64, fanTimes)
		for k := range p.times {
			p.times[k] = all[spread(int64(k), fanTimes, int64(len(all)))]
		}
	case p.times != nil:
	case s.LogX == chart.On && 0 <= s.T0 && s.T0 < s.T1:
		p.times = evenly(math.Log(cmp.Or(s.T0, s.T1/1e8)), math.Log(s.T1), fanIntervals)
		for k, v := range p.times {
			p.times[k] = min(max(math.Exp(v), s.T0), s.T1)
		}
		p.times = slices.Compact(p.times)
	default:
		p.times = evenly(s.T0, s.T1, fanIntervals)
	}
	f := &fan{s, statistics.New(statistics.Shape{At: p.times, Columns: s.Columns, Members: min(p.members, fanBins)})}
	f.total.Pick = s.Pick
	return f
}

func (f *fan) add(b *ensemble.Batch) { f.total.Add(b) }

func (f *fan) layout() (stacks [][]chart.Panel, note string) {
	probabilities, times := []float64{0.005, 0.05, 0.25, 0.5, 0.75, 0.95, 0.995}, f.total.At
	curves := make([][7][]float64, len(f.Columns))
	for row := range f.total.Rows(probabilities) {
		for i := 0; row.Time < len(times) && i < len(probabilities); i++ { // the rest are of stops
			curves[row.Column][i] = append(curves[row.Column][i], row.Quantiles[i])
		}
	}
	for c, q := range curves {
		panel := chart.Panel{XLabel: "t", YLabel: f.Columns[c].Name, LogX: logFor(f.LogX, times), LogY: f.LogY}
		for i := range 3 {
			panel.Layers = append(panel.Layers, chart.Layer{Colour: c % 6, X: times, Lower: q[i], Upper: q[6-i]})
		}
		panel.Layers[2].Y = q[3]
		stacks = append(stacks, []chart.Panel{panel})
	}
	return stacks, "the median, and bands that hold 50%, 90% and 99%"
}
