package fitreport

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/fit"
	"github.com/pnodegen/pnodegen/internal/format/chart"
)

const longestLegend = 10 // after which the colours repeat

// Plot returns, for each measured name, the data with the fitted curve and its band above the
// residuals, and then any profiles. log says whether time and the values have logarithmic axes.
func (r *Report) Plot(ctx context.Context, log [2]chart.Choice) (chart.Plot, error) {
	p := chart.Plot{Title: r.Title, Note: "bands: 95% for the fitted curve; residuals: in standard deviations of the noise"}
	if !r.Converged {
		p.Note = "NOT CONVERGED; " + p.Note
	}
	if log[0] == chart.Auto && r.crowdsTheStart() {
		log[0] = chart.On
	}
	d := drawing{r, log, map[string]int{}, nil}
	for n := range r.Problem.Experiments {
		if err := d.experiment(ctx, n); err != nil {
			return p, fmt.Errorf("the fitted curve: %w", err)
		}
	}
	p.Stacks = d.stacks
	for k, e := range r.Estimates {
		if len(e.Profile) > 1 {
			p.Stacks = append(p.Stacks, []chart.Panel{profile(r.label(k), e, len(r.Problem.Experiments)+1)})
		}
	}
	return p, nil
}

// drawing collects the stacks of panels.
type drawing struct {
	*Report
	log    [2]chart.Choice
	named  map[string]int
	stacks [][]chart.Panel
}

// stack returns the panels of a datum. Steady states have their own, which count the experiments.
func (d *drawing) stack(first fit.Datum) []chart.Panel {
	top := chart.Panel{YLabel: d.Columns[first.Column], LogX: d.log[0], LogY: d.log[1]}
	bottom := chart.Panel{XLabel: d.TimeLabel, YLabel: "residual", Residuals: true}
	if top.LogY == chart.Auto && first.Transform != fit.Plain {
		top.LogY = chart.On
	}
	if atRest(first) {
		top.YLabel, top.LogX, bottom.XLabel = top.YLabel+" at rest", chart.Off, "experiment"
	}
	if _, seen := d.named[top.YLabel]; !seen {
		d.named[top.YLabel], d.stacks = len(d.stacks), append(d.stacks, []chart.Panel{top, bottom})
	}
	return d.stacks[d.named[top.YLabel]]
}

func atRest(d fit.Datum) bool { return math.IsInf(d.T, 1) }

func (d *drawing) experiment(ctx context.Context, n int) error {
	e := d.Problem.Experiments[n]
	times := curveTimes(e, d.log[0] == chart.On)
	curves, err := d.Curves(ctx, n, times)
	if err != nil {
		return err
	}
	series := map[int][]int{}
	for i, datum := range e.Data {
		key := 2 * datum.Column
		if atRest(datum) {
			key++
		}
		series[key] = append(series[key], i)
	}
	for _, key := range slices.Sorted(maps.Keys(series)) {
		i := series[key][0]
		stack, curve := d.stack(e.Data[i]), curves[e.Data[i].Column]
		data, residuals := d.dots(n, series[key])
		fitted := band(times, curve)
		if level := d.Fitted[n][i]; atRest(e.Data[i]) {
			fitted = chart.Layer{X: []float64{float64(n) + 0.7, float64(n) + 1.3}, Y: []float64{level, level}}
		} else if stack[0].LogY == chart.On {
			fitted = logBand(times, curve, slices.Min(data.Y)/5)
		}
		data.Colour, residuals.Colour, fitted.Colour = n, n, n
		if count := len(d.Problem.Experiments); count == 1 {
			data.Name, fitted.Name, fitted.Colour = "data", "fit", 1
		} else if count <= longestLegend {
			fitted.Name = e.Name
		}
		stack[0].Layers, stack[1].Layers = append(stack[0].Layers, fitted, data), append(stack[1].Layers, residuals)
	}
	return nil
}

// crowdsTheStart reports whether half of the times lie in the first fiftieth of a span from 0.
func (r *Report) crowdsTheStart() bool {
	var times []float64
	for _, e := range r.Problem.Experiments {
		for _, d := range e.Data {
			if d.T > 0 && !atRest(d) && e.T0 == 0 {
				times = append(times, d.T)
			}
		}
	}
	slices.Sort(times)
	times = slices.Compact(times)
	return len(times) > 4 && 50*times[len(times)/2] < times[len(times)-1]
}
