package chart

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

func (l Layer) colour() color.NRGBA { return distinct[l.Colour%len(distinct)] }

func (l Layer) drawCurve(c draw.Canvas, x, y axis) {
	at := func(values []float64) func(int) float64 { return func(n int) float64 { return values[n] } }
	line := timelineOn(l.X, x)
	if l.Lower != nil {
		shade(c, l.colour(), place(c, y, line.band(at(l.Lower), at(l.Upper))))
	}
	if l.Y != nil {
		stroke(c, draw.LineStyle{Color: l.colour(), Width: 1.3}, place(c, y, line.curve(at(l.Y))))
	}
}

// drawPoints leaves out a point that falls where one is already, so that their count does not matter.
func (l Layer) drawPoints(c draw.Canvas, x, y axis, radius vg.Length) {
	glyph := draw.GlyphStyle{Color: l.colour(), Radius: radius, Shape: draw.CircleGlyph{}}
	bar := draw.LineStyle{Color: faint(l.colour(), 150), Width: 0.7}
	if len(l.X) > 200 {
		bar.Color = faint(l.colour(), 50)
	}
	taken := map[[2]int]bool{}
	for n := range l.X {
		if noNumber(xy{l.X[n], l.Y[n]}) {
			continue
		}
		at := vg.Point{X: c.X(x.unit(l.X[n])), Y: c.Y(y.unit(l.Y[n]))}
		spot := [2]int{int(at.X / glyph.Radius), int(at.Y / glyph.Radius)}
		if taken[spot] {
			continue
		}
		if taken[spot] = true; l.Lower != nil && !noNumber(xy{l.Lower[n], l.Upper[n]}) {
			c.StrokeLine2(bar, at.X, c.Y(y.unit(l.Lower[n])), at.X, c.Y(y.unit(l.Upper[n])))
		}
		c.DrawGlyphNoClip(glyph, at)
	}
}

// manyPoints is from how many a layer is drawn as dust.
const manyPoints = 10000

// drawDust draws each point as a speck of an image, so that where they crowd it is darker.
func (l Layer) drawDust(c draw.Canvas, x, y axis) {
	width, height := pixels(c)
	hits := make([]uint8, width*height)
	for n := range l.X {
		if noNumber(xy{l.X[n], l.Y[n]}) {
			continue
		}
		i, j := cell(x.unit(l.X[n]), width), cell(y.unit(l.Y[n]), height)
		for _, at := range [...]int{j*width + i, j*width + max(i-1, 0), max(j-1, 0)*width + i, max(j-1, 0)*width + max(i-1, 0)} {
			hits[at] = min(hits[at]+1, 4)
		}
	}
	raster(c, func(u, v float64) color.NRGBA {
		return faint(l.colour(), [...]uint8{0, 130, 185, 225, 255}[hits[cell(v, height)*width+cell(u, width)]])
	})
}

func drawMarks(c draw.Canvas, x axis, marks []float64) {
	taken := map[int]bool{}
	for _, v := range marks {
		if at := c.X(x.unit(v)); !taken[int(at)] {
			taken[int(at)] = true
			c.StrokeLine2(draw.LineStyle{Color: color.NRGBA{200, 0, 0, 255}, Width: 1.5}, at, c.Min.Y, at, c.Min.Y+6)
		}
	}
}
