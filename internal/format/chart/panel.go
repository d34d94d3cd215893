package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/pnodegen/pnodegen/runtime"
)

// xy is a point of the data.
type xy struct{ X, Y float64 }

// place maps points to a canvas, given their x on [0, 1] and their y on an axis.
func place(c draw.Canvas, y axis, points []xy) []vg.Point {
	placed := make([]vg.Point, len(points))
	for k, p := range points {
		placed[k] = vg.Point{X: c.X(p.X), Y: c.Y(y.unit(p.Y))}
	}
	return placed
}

// stroke draws a line, or a dot if it has no length.
func stroke(c draw.Canvas, style draw.LineStyle, points []vg.Point) {
	for _, p := range points {
		if p != points[0] {
			c.StrokeLines(style, points)
			return
		}
	}
	if len(points) > 0 {
		dot(c, style.Color, points[0])
	}
}

func faint(c color.NRGBA, alpha uint8) color.NRGBA { return color.NRGBA{c.R, c.G, c.B, alpha} }

// shade fills the outline of a band.
func shade(c draw.Canvas, colour color.NRGBA, outline []vg.Point) {
	if len(outline) > 0 {
		c.FillPolygon(faint(colour, 60), outline)
	}
}

func dot(c draw.Canvas, colour color.Color, at vg.Point) {
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: colour, Radius: 3, Shape: draw.CircleGlyph{}}, at)
}

func lineStyle(t *trace, among int) draw.LineStyle {
	if among > len(distinct) {
		return draw.LineStyle{Color: t.colour, Width: 0.6}
	}
	return draw.LineStyle{Color: t.colour, Width: 1.3}
}

func (l *timeline) trajectories(traces []*trace, y axis, events []runtime.Event) panel {
	for _, t := range traces {
		extent := t.band
		if y.log() { // a band that reaches past zero would double the axis
			extent = t.line
		}
		for _, p := range extent {
			if !y.log() || t.negative || p.Y >= 0 {
				y.include(p.Y)
			}
		}
	}
	y.pad(0.05)
	return newPanel(l.axis, y, "", groupLabel(traces), 10, func(c draw.Canvas) {
		l.mark(c, events)
		for _, t := range traces {
			// A band that its line would hide is left out, which halves an SVG.
			if y.warp(t.widest) > 0.002*(y.hi-y.lo) {
				shade(c, t.colour, place(c, y, t.band))
			}
		}
		for _, t := range traces {
			stroke(c, lineStyle(t, len(traces)), place(c, y, t.line))
		}
	})
}

// mark draws a faint line at the time of each event. Of many, it draws a short tick wherever there is room.
func (l *timeline) mark(c draw.Canvas, events []runtime.Event) {
	bottom, last := c.Min.Y, vg.Length(math.Inf(-1))
	if len(events) > 50 {
		bottom = c.Max.Y - 5
	}
	style := draw.LineStyle{Color: color.Gray{150}, Width: 0.6, Dashes: []vg.Length{5, 2}}
	for _, e := range events {
		if at := l.axis.unit(e.T); 0 <= at && at <= 1 && math.Abs(float64(c.X(at)-last)) > 1 {
			last = c.X(at)
			c.StrokeLine2(style, last, c.Max.Y, last, bottom)
		}
	}
}

func (l *timeline) deviations(traces []*trace) panel {
	var held, y axis
	for _, t := range traces {
		for _, p := range t.spread {
			held.include(p.Y)
		}
	}
	if held.used {
		y = logAxis(held.lo)
		y.include(held.lo)
		y.include(held.hi)
		y.round()
	} else {
		y.pad(0) // all zero: a line at zero says so
	}
	return newPanel(l.axis, y, "t", "standard deviation", 10, func(c draw.Canvas) {
		for _, t := range traces {
			if y.log() {
				stroke(c, lineStyle(t, len(traces)), place(c, y, t.spread))
			} else {
				stroke(c, lineStyle(t, len(traces)), place(c, y, l.curve(t.std)))
			}
		}
	})
}

// portrait draws one series against another, with a dot at the row start.
func (l *timeline) portrait(across, up series, start int) panel {
	var x, y axis
	for n := range l.t {
		x.include(across.mean(n))
		y.include(up.mean(n))
	}
	x.pad(0.05)
	y.pad(0.05)
	point := func(n int) xy { return xy{X: x.unit(across.mean(n)), Y: y.unit(up.mean(n))} }
	return newPanel(x, y, across.name, up.name, 6, func(c draw.Canvas) {
		style, unit := draw.LineStyle{Color: color.Gray{50}, Width: 0.8}, axis{hi: 1}
		for _, piece := range l.orbit(point) {
			if len(piece) > 1 {
				c.StrokeLines(style, place(c, unit, piece))
			}
		}
		if p := point(start); !noNumber(p) {
			dot(c, style.Color, place(c, unit, []xy{p})[0])
		}
	})
}
