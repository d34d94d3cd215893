package chart

import (
	"errors"
	"image/color"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Plot is a picture of curves and points that the caller has worked out.
type Plot struct {
	Title, Note string
	SVG         bool      // or else PNG
	Stacks      [][]Panel // laid out in a grid. The panels of one stack share the x axis, as the first sets it.
}

// Panel is a pair of axes. They are linear unless a Choice is On.
type Panel struct {
	XLabel, YLabel string
	LogX, LogY     Choice
	Residuals      bool // half as tall, and centred on a line at zero
	Layers         []Layer
	Marks          []float64 // places on the x axis that get a red stroke
	Cells          *Cells    // if set, all that is drawn
}

// Layer is a curve with a band, or points with error bars. NaN leaves a value out.
type Layer struct {
	Name         string // for the legend, which lists each name once; may be empty
	Colour       int    // counts through the colours
	Points       bool
	X, Y         []float64 // a curve without Y is only its band
	Lower, Upper []float64 // the ends of the band or the bars, or nil
}

// MaxStacks is how many stacks fit in a picture. Those after them are left out, and the note says so.
const MaxStacks = 48

// Draw writes the picture to w.
func (p Plot) Draw(w io.Writer) error {
	var (
		stacks [][]panel
		legend []*trace
	)
	if len(p.Stacks) > MaxStacks {
		p.Note += someOf("panels", MaxStacks, len(p.Stacks))
		p.Stacks = p.Stacks[:MaxStacks]
	}
	for _, given := range p.Stacks {
		if len(given) == 0 {
			continue
		}
		var xs [][]float64
		for _, q := range given {
			xs = append(xs, q.Marks)
			for _, l := range q.Layers {
				xs = append(xs, l.X)
				if l.Name != "" && !slices.ContainsFunc(legend, func(t *trace) bool { return t.name == l.Name }) {
					legend = append(legend, &trace{series: series{name: l.Name, colour: l.colour()}})
				}
			}
		}
		x := axisOver(given[0].LogX == On, xs...)
		x.pad(0.02)
		var panels []panel
		for _, q := range given {
			panels = append(panels, q.panel(x, 10/gridWidth(len(p.Stacks))+1))
		}
		stacks = append(stacks, panels)
	}
	if stacks == nil {
		return errors.New("there is nothing to draw")
	}
	return page{p.Title, p.Note, p.SVG, legend}.grid(w, stacks)
}

// axisOver returns an axis that holds the numbers.
func axisOver(log bool, lists ...[]float64) (a axis) {
	least, most := math.Inf(1), 0.0
	for _, list := range lists {
		for _, v := range list {
			if size := math.Abs(v); size > 0 && size <= huge {
				least, most = min(least, size), max(most, size)
			}
		}
	}
	if log && most > 0 {
		a = logAxis(max(least, 1e-30*most))
	}
	for _, list := range lists {
		for _, v := range list {
			a.include(v)
		}
	}
	return a
}

func (q Panel) panel(x axis, xTicks int) panel {
	if q.Cells != nil {
		return q.Cells.panel(q, xTicks)
	}
	var ys [][]float64
	for _, l := range q.Layers {
		// On a logarithmic axis, a band that reaches past zero would double the axis.
		if ys = append(ys, l.Y, l.Upper); q.LogY != On || !slices.ContainsFunc(l.Lower, func(v float64) bool { return v <= 0 }) {
			ys = append(ys, l.Lower)
		}
	}
	radius := vg.Length(2.2)
	for _, l := range q.Layers {
		if l.Points && len(l.X) > manyPoints {
			radius = 0.7
		} else if l.Points && len(l.X) > 200 {
			radius = min(radius, 1.2)
		}
	}
	y := axisOver(q.LogY == On, ys...)
	if q.Residuals {
		y.hi = max(-y.lo, y.hi)
		y.lo = -y.hi
	}
	y.pad(0.05)
	p := newPanel(x, y, q.XLabel, q.YLabel, xTicks, func(c draw.Canvas) {
		if q.Residuals {
			c.StrokeLine2(draw.LineStyle{Color: color.Gray{120}, Width: 0.6}, c.Min.X, c.Y(0.5), c.Max.X, c.Y(0.5))
		}
		for _, l := range q.Layers {
			switch {
			case l.Points && len(l.X) > manyPoints:
				l.drawDust(c, x, y)
			case l.Points:
				l.drawPoints(c, x, y, radius)
			case len(l.X) > 0:
				l.drawCurve(c, x, y)
			}
		}
		drawMarks(c, x, q.Marks)
	})
	if q.Residuals {
		p.height, p.y.ticks = 0.45, y.ticks(4)
	}
	return p
}
