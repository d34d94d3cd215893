package chart

import (
	"errors"
	"fmt"
	"io"
	"math"
	goruntime "runtime"

	"github.com/pnodegen/pnodegen/internal/base/parallel"
	"github.com/pnodegen/pnodegen/internal/format/results"
)

// MaxPortraits is how many phase portraits fit in a picture.
const MaxPortraits = 4

// maxTraces is how many series are drawn over time. Of more, an even sample is.
const maxTraces = 256

// Figure says what to draw. Its indices count the states, then the auxiliary outputs.
type Figure struct {
	Title string
	SVG   bool     // or else PNG
	Start float64  // the time of the initial state, which portraits mark
	Show  []int    // nil means the states
	Phase [][2]int // nil means, of a few series, the first against the second, and the third of three

	LogTime, LogValues, HeatMap Choice
}

// Draw writes the picture of sol to w.
func (f Figure) Draw(w io.Writer, sol *results.Table) error {
	if len(sol.T) == 0 {
		return errors.New("the solution has no rows to draw")
	}
	f.fillDefaults(len(sol.States))
	all := make([]series, len(f.Show))
	for k, i := range f.Show {
		all[k] = newSeries(sol, i)
	}
	all = byArray(all)
	shown := sample(all, maxTraces)
	line := timelineFor(sol.T, min(columns, max(300, 20*columns/len(shown))), shown, f.LogTime)
	traces := make([]*trace, len(shown))
	parallel.For(goruntime.GOMAXPROCS(0), len(shown), func(_, k int) {
		traces[k] = line.trace(shown[k])
		traces[k].colour = colour(k, len(shown))
	})

	var overTime, portraits []panel
	if f.HeatMap.or(len(all) > len(distinct)) {
		var z axis
		if f.LogValues == On {
			z = valueAxis(traces, On)
		}
		overTime = append(overTime, line.withColumns(columns).heatMap(all, z))
	}
	groups := groupBySize(traces)
	if f.LogValues == On {
		groups = [][]*trace{traces}
	}
	for _, group := range groups {
		overTime = append(overTime, line.trajectories(group, valueAxis(group, f.LogValues), sol.Events))
	}
	overTime = append(overTime, line.deviations(traces))
	start, _ := extremes(line.rows, func(n int) float64 { return math.Abs(sol.T[n] - f.Start) })
	for _, pair := range f.Phase {
		portraits = append(portraits, line.portrait(newSeries(sol, pair[0]), newSeries(sol, pair[1]), start))
	}

	note := fmt.Sprintf("mean ± %d standard deviations; %s, order %d, %d steps", bandWidth, sol.Method, sol.Order, sol.Steps)
	if len(shown) < len(f.Show) {
		note += someOf("series as lines", len(shown), len(f.Show))
	}
	return page{f.Title, note, f.SVG, traces}.beside(w, overTime, portraits)
}

func (f *Figure) fillDefaults(states int) {
	if f.Show == nil {
		for i := range states {
			f.Show = append(f.Show, i)
		}
	}
	if f.Phase != nil || len(f.Show) < 2 || len(f.Show) > len(distinct) {
		return
	}
	if f.Phase = [][2]int{{f.Show[0], f.Show[1]}}; len(f.Show) == 3 {
		f.Phase = append(f.Phase, [2]int{f.Show[0], f.Show[2]})
	}
}

func groupLabel(group []*trace) string {
	label := group[0].name
	for _, t := range group[1:] {
		if label += ", " + t.name; len(label) > 24 {
			return "mean"
		}
	}
	return label
}
