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

const (
	z95         = 1.959963984540054
	curvePoints = 600
)

// Plot returns, for each measured name, the data with the fitted curve and its band above the
// residuals, and then any profiles. log says whether time and the values have logarithmic axes.
func (r *Report) Plot(ctx context.Context, log [2]chart.Choice) (chart.Plot, error) {
	p := chart.Plot{Title: r.Title, Note: "bands: 95% for the fitted curve; residuals: in standard deviations of the noise"}
	if !r.Converged {
		p.Note = "NOT CONVERGED; " + p.Note
	}
	stacks := map[string]int{}
	for n, e := range r.Problem.Experiments {
		times := curveTimes(e, log[0] == chart.On)
		curves, err := r.Curves(ctx, n, times)
		if err != nil {
			return p, fmt.Errorf("the fitted curve: %w", err)
		}
		byColumn := map[int][]int{}
		for i, d := range e.Data {
			byColumn[d.Column] = append(byColumn[d.Column], i)
		}
		for _, c := range slices.Sorted(maps.Keys(byColumn)) {
			k, seen := stacks[r.Columns[c]]
			if !seen {
				k, stacks[r.Columns[c]] = len(p.Stacks), len(p.Stacks)
				p.Stacks = append(p.Stacks, r.stack(r.Columns[c], e.Data[byColumn[c][0]].Transform, log))
			}
			data, residuals := r.dots(n, byColumn[c], times[len(times)-1])
			curve := band(times, curves[c], p.Stacks[k][0].LogY == chart.On)
			if len(r.Problem.Experiments) > 1 {
				data.Colour, residuals.Colour, curve.Colour, curve.Name = n, n, n, e.Name
			} else {
				data.Name, curve.Name, curve.Colour = "data", "fit", 1
			}
			p.Stacks[k][0].Layers = append(p.Stacks[k][0].Layers, curve, data)
			p.Stacks[k][1].Layers = append(p.Stacks[k][1].Layers, residuals)
		}
	}
	for k, e := range r.Estimates {
		if len(e.Profile) > 1 {
			p.Stacks = append(p.Stacks, []chart.Panel{profile(r.label(k), e.Profile)})
		}
	}
	return p, nil
}

func (r *Report) stack(name string, transform fit.Transform, log [2]chart.Choice) []chart.Panel {
	if log[1] == chart.Auto && transform != fit.Plain {
		log[1] = chart.On
	}
	return []chart.Panel{{YLabel: name, LogX: log[0], LogY: log[1]}, {XLabel: r.TimeLabel, YLabel: "residual", Residuals: true}}
}

// curveTimes covers the data, with a few points between each two so that early transients show.
func curveTimes(e fit.Experiment, log bool) []float64 {
	marks := []float64{e.T0}
	for _, d := range e.Data {
		if !math.IsInf(d.T, 0) {
			marks = append(marks, d.T)
		}
	}
	slices.Sort(marks)
	marks = slices.Compact(marks)
	span := marks[len(marks)-1] - e.T0
	times, least := []float64{e.T0}, min(1+4*curvePoints/len(marks), 8)
	for i, to := range marks[1:] {
		parts := max(least, int(curvePoints*(to-marks[i])/span))
		for j := parts - 1; j >= 0; j-- {
			times = append(times, to-(to-marks[i])*float64(j)/float64(parts))
		}
	}
	if times = slices.Compact(times); log && len(times) > 1 && times[0] == 0 {
		return times[1:]
	}
	return times
}

// dots returns some data of an experiment, and their residuals. A steady state is drawn at the end.
func (r *Report) dots(experiment int, chosen []int, end float64) (data, residuals chart.Layer) {
	data.Points, residuals.Points = true, true
	for _, i := range chosen {
		d := r.Problem.Experiments[experiment].Data[i]
		data.X, data.Y = append(data.X, min(d.T, end)), append(data.Y, d.Value)
		residuals.Y = append(residuals.Y, r.Residuals[experiment][i])
		if r.Spec == nil || r.Spec.Noise[d.Column].Std > 0 {
			continue
		}
		std := r.Spec.Runs[experiment].Points[i].Std
		data.Lower, data.Upper = append(data.Lower, d.Value-std), append(data.Upper, d.Value+std)
	}
	residuals.X = data.X
	return data, residuals
}

func band(times []float64, c fit.Curve, log bool) chart.Layer {
	l := chart.Layer{X: times, Y: c.Mean}
	for i, mean := range c.Mean {
		lower, upper := mean-z95*c.Std[i], mean+z95*c.Std[i]
		if factor := math.Exp(min(z95*c.Std[i]/mean, 5)); log && mean > 0 {
			lower, upper = mean/factor, mean*factor
		}
		l.Lower, l.Upper = append(l.Lower, lower), append(l.Upper, upper)
	}
	return l
}

// profile draws the rise, with a line where it leaves the 95% interval.
func profile(name string, points []fit.ProfilePoint) chart.Panel {
	const threshold = z95 * z95 / 2
	var curve chart.Layer
	for _, p := range points {
		curve.X, curve.Y = append(curve.X, p.Value), append(curve.Y, min(p.Rise, 4*threshold))
	}
	least, most := slices.Min(curve.X), slices.Max(curve.X)
	limit := chart.Layer{Name: "95% limit", Colour: 2, X: []float64{least, most}, Y: []float64{threshold, threshold}}
	panel := chart.Panel{XLabel: name, YLabel: "profile: rise of nll", Layers: []chart.Layer{curve, limit}}
	if least > 0 && most > 30*least {
		panel.LogX = chart.On
	}
	return panel
}
