package sweepchart

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/format/chart"
)

// extremes gathers a bifurcation diagram: each member's local maxima and minima at late times.
type extremes struct {
	*Sweep
	from, to float64
	columns  []diagram

	rows   []int
	t, y   []float64
	turned []turn
}

// diagram is that of one column. A member that does not turn has its last value.
type diagram struct {
	maxima, minima, last cloud
	low, high, swing     float64 // of all values, and the largest of any member that turns again and again
	doubt                float64 // the largest of any extreme
}

// newExtremes takes all of the times, unless they reach back to the start: then it takes their second half.
func newExtremes(s *Sweep, times []float64) *extremes {
	e := &extremes{Sweep: s, to: s.latest(times)}
	if e.from = slices.Min(times); s.T1 < s.T0 {
		e.from = slices.Max(times)
	}
	if e.from == s.T0 {
		e.from += (e.to - e.from) / 2
	}
	e.columns = slices.Repeat([]diagram{{low: math.Inf(1), high: math.Inf(-1)}}, len(s.Columns))
	return e
}

func (e *extremes) add(m *member, x float64) {
	e.rows, e.t = e.rows[:0], e.t[:0]
	for row, t := range m.times {
		if min(e.from, e.to) <= t && t <= max(e.from, e.to) {
			e.rows = append(e.rows, row)
		}
	}
	slices.SortFunc(e.rows, func(a, b int) int { return cmp.Compare(m.times[a], m.times[b]) })
	for _, row := range e.rows {
		e.t = append(e.t, m.times[row])
	}
	room := extremeRoom / len(e.columns) / 2
	for c, column := range e.Columns {
		d, low, high := &e.columns[c], math.Inf(1), math.Inf(-1)
		e.y = e.y[:0]
		bars := 0.0
		for _, row := range e.rows {
			v, bar := m.value(column, row)
			if e.y = append(e.y, v); !math.IsNaN(v) {
				low, high, bars = min(low, v), max(high, v), bars+bar
			}
		}
		d.low, d.high = min(d.low, low), max(d.high, high)
		noise := max(1e-4*(high-low), 1e-6*max(-low, high))
		if !m.warned { // in chaos the bars are as wide as the attractor
			noise = max(noise, 4*bars/float64(len(e.rows)))
		}
		e.turned = turns(e.turned[:0], e.t, e.y, noise)
		if len(e.turned) == 0 {
			last, _ := m.value(column, m.rowAt(e.to))
			d.last.add(point{x: x, y: last}, room)
		}
		for _, t := range e.turned {
			if d.doubt = max(d.doubt, t.doubt); t.maximum {
				d.maxima.add(point{x: x, y: t.value}, room)
			} else {
				d.minima.add(point{x: x, y: t.value}, room)
			}
		}
		if len(e.turned) >= 4 {
			d.swing = max(d.swing, high-low)
		}
	}
}

// oscillates reports whether the diagram would show more than the last values do.
func (e *extremes) oscillates() bool {
	return slices.ContainsFunc(e.columns, func(d diagram) bool { return d.swing > max(0, d.high-d.low)/100 })
}

// fineEnough is a doubt of about a pixel.
const fineEnough = 1e-3

// doubt is the largest of any extreme, as a share of its panel's height.
func (e *extremes) doubt() (worst float64) {
	for _, d := range e.columns {
		if d.high > d.low {
			worst = max(worst, d.doubt/(d.high-d.low))
		}
	}
	return worst
}

func (e *extremes) layers(c int) (layers []chart.Layer) {
	d := &e.columns[c]
	layers = []chart.Layer{d.minima.layer("minima", 1), d.maxima.layer("maxima", 0), d.last.layer("the last value, if neither", 6)}
	return slices.DeleteFunc(layers, func(l chart.Layer) bool { return l.X == nil })
}

func (e *extremes) note() string {
	note := fmt.Sprintf("the extremes from t = %.6g to %.6g", e.from, e.to)
	if doubt := e.doubt(); doubt > 5*fineEnough {
		note += fmt.Sprintf(", some short by %.0f%% or so for lack of rows", math.Ceil(100*doubt))
	}
	return note
}
