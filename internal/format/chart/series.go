package chart

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/palette"

	"github.com/pnodegen/pnodegen/internal/base/suggest"
	"github.com/pnodegen/pnodegen/internal/format/results"
	"github.com/pnodegen/pnodegen/internal/format/textfile"
)

// Find returns the index of a name among the states followed by the auxiliary outputs: the
// exact name, or else the only one in another letter case.
func Find(names []string, name string) (int, error) {
	name = strings.TrimSpace(textfile.Plain(name))
	if i := slices.Index(names, name); i >= 0 {
		return i, nil
	}
	alike := func(other string) bool { return strings.EqualFold(name, other) }
	if i := slices.IndexFunc(names, alike); i >= 0 && !slices.ContainsFunc(names[i+1:], alike) {
		return i, nil
	}
	if near, ok := suggest.Closest(name, names); ok {
		return 0, fmt.Errorf("no state or output is named %q; did you mean %s?", name, near)
	}
	return 0, fmt.Errorf("no state or output is named %q", name)
}

// series is one state or auxiliary output.
type series struct {
	name      string
	mean, std func(row int) float64
	colour    color.NRGBA
}

func newSeries(sol *results.Table, i int) series {
	if k := i - len(sol.States); k >= 0 {
		return series{name: sol.AuxNames[k], mean: func(n int) float64 { return sol.Aux[n][k] }, std: func(int) float64 { return 0 }}
	}
	return series{name: sol.States[i], mean: func(n int) float64 { return sol.Mean(n)[i] }, std: func(n int) float64 { return sol.Std(n)[i] }}
}

// trace is a series, thinned for the picture, in the data's units.
type trace struct {
	series
	sizes
	line, band, spread []xy
	peak, widest       float64 // the largest size of the mean, and of the band
}

// bandWidth is in standard deviations.
const bandWidth = 2

func (l *timeline) trace(s series) *trace {
	t := &trace{series: s, line: l.curve(s.mean), band: l.band(
		func(n int) float64 { return s.mean(n) - bandWidth*s.std(n) },
		func(n int) float64 { return s.mean(n) + bandWidth*s.std(n) },
	)}
	for _, p := range t.line {
		if !math.IsInf(p.Y, 0) {
			t.peak = max(t.peak, math.Abs(p.Y))
		}
	}
	t.sizes = l.sizes(s, t.peak)
	// A logarithmic axis has no place for the zero at the start.
	for _, p := range l.curve(s.std) {
		if p.Y > 0 {
			t.widest = max(t.widest, 2*bandWidth*p.Y)
			t.spread = append(t.spread, p)
		}
	}
	return t
}

// groupBySize gives a panel of their own to traces that larger ones would flatten. Many
// traces are a field, and stay together.
func groupBySize(traces []*trace) [][]*trace {
	const ratio, maxGroups = 25, 3
	if len(traces) > len(distinct) {
		return [][]*trace{traces}
	}
	sorted := slices.SortedStableFunc(slices.Values(traces), func(a, b *trace) int { return cmp.Compare(b.peak, a.peak) })
	var groups [][]*trace
	for _, t := range sorted {
		last := len(groups) - 1
		if last < 0 || last < maxGroups-1 && t.peak > 0 && t.peak < groups[last][0].peak/ratio {
			groups, last = append(groups, nil), last+1
		}
		groups[last] = append(groups[last], t)
	}
	for _, group := range groups {
		slices.SortFunc(group, func(a, b *trace) int { return slices.Index(traces, a) - slices.Index(traces, b) })
	}
	return groups
}

// distinct starts with the colours of Okabe and Ito, which the colour-blind can tell apart.
var distinct = []color.NRGBA{
	{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255},
	{86, 180, 233, 255}, {0, 0, 0, 255}, {120, 70, 170, 255}, {130, 80, 40, 255}, {130, 130, 130, 255},
}

// colour returns colour k of count: a distinct one while they last, or else a shade of a ramp.
func colour(k, count int) color.NRGBA {
	if count <= len(distinct) {
		return distinct[k]
	}
	ramp := palette.Rainbow(count, palette.Blue, palette.Red, 0.9, 0.75, 1)
	return color.NRGBAModel.Convert(ramp.Colors()[k]).(color.NRGBA)
}

// sample returns at most count items, evenly spread, with the first and the last.
func sample[T any](items []T, count int) []T {
	if len(items) <= count {
		return items
	}
	picked := make([]T, count)
	for k := range picked {
		picked[k] = items[k*(len(items)-1)/(count-1)]
	}
	return picked
}
