package fitreport

import (
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/fit"
	"github.com/pnodegen/pnodegen/internal/format/chart"
)

const (
	z95         = 1.959963984540054
	curvePoints = 600
)

// curveTimes covers the data, with a few points between each two so that early transients show.
func curveTimes(e fit.Experiment, log bool) []float64 {
	marks := []float64{e.T0}
	for _, d := range e.Data {
		if !atRest(d) {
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

// dots returns some data of an experiment, and their residuals.
func (r *Report) dots(experiment int, chosen []int) (data, residuals chart.Layer) {
	data.Points, residuals.Points = true, true
	for _, i := range chosen {
		d := r.Problem.Experiments[experiment].Data[i]
		if atRest(d) {
			d.T = float64(experiment + 1)
		}
		data.X, data.Y = append(data.X, d.T), append(data.Y, d.Value)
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

func band(times []float64, c fit.Curve) chart.Layer {
	l := chart.Layer{X: times, Y: c.Mean}
	for i, mean := range c.Mean {
		l.Lower, l.Upper = append(l.Lower, mean-z95*c.Std[i]), append(l.Upper, mean+z95*c.Std[i])
	}
	return l
}

// logBand is symmetric on a logarithmic axis. It leaves out what lies below the floor, since a
// curve that starts from 0 would squeeze the data.
func logBand(times []float64, c fit.Curve, floor float64) chart.Layer {
	l := chart.Layer{X: times}
	for i, mean := range c.Mean {
		if mean < floor || mean <= 0 {
			mean = math.NaN()
		}
		factor := math.Exp(min(z95*c.Std[i]/mean, 5))
		l.Y, l.Lower, l.Upper = append(l.Y, mean), append(l.Lower, mean/factor), append(l.Upper, mean*factor)
	}
	return l
}

// profile draws the rise over the shaded interval. An end that was not found is the edge of the panel.
func profile(name string, e fit.Estimate, colour int) chart.Panel {
	const highest = 8
	curve := chart.Layer{Colour: colour}
	for _, p := range e.Profile {
		curve.X, curve.Y = append(curve.X, p.Value), append(curve.Y, min(p.Rise, highest))
	}
	least, most, top := slices.Min(curve.X), slices.Max(curve.X), max(slices.Max(curve.Y), 2)
	interval := chart.Layer{Name: "profile, over its 95% interval", Colour: colour, X: []float64{least, most}, Lower: []float64{0, 0}, Upper: []float64{top, top}}
	if e.Lower > least {
		interval.X[0] = e.Lower
	}
	if e.Upper < most {
		interval.X[1] = e.Upper
	}
	panel := chart.Panel{XLabel: name, YLabel: "rise of nll", Layers: []chart.Layer{interval, curve}}
	if least > 0 && most > 30*least {
		panel.LogX = chart.On
	}
	return panel
}
