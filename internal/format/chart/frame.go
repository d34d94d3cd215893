package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// panel is a pair of axes over the unit square, and what is drawn between them. It stands in
// for plot.Plot, whose package parses twelve fonts at the start of every run of the command.
type panel struct {
	x, y   ruler
	paint  func(area draw.Canvas)
	height float64 // of its area, beside the others of a stack
	key    *key    // of its colours, or nil
}

// ruler is the labelling of one axis.
type ruler struct {
	ticks []tick
	label string
}

func (r ruler) widest() (width vg.Length) {
	for _, t := range r.ticks {
		width = max(width, textStyle(10, color.Black).Width(t.label))
	}
	return width
}

func newPanel(x, y axis, xLabel, yLabel string, xTicks int, paint func(draw.Canvas)) panel {
	return panel{x: ruler{x.ticks(xTicks), plain(xLabel, 32)}, y: ruler{y.ticks(6), plain(yLabel, 32)}, paint: paint, height: 1}
}

const tickLength, gap, labelHeight = vg.Length(4), vg.Length(4), vg.Length(16)

// stack draws panels one above another, with their axes in line.
func stack(c draw.Canvas, panels []panel) {
	const between = 14
	numbers := textStyle(10, color.Black)
	var left, right, below vg.Length
	for _, p := range panels {
		left, right = max(left, p.y.widest()), max(right, p.key.width())
		for _, t := range p.x.ticks {
			right = max(right, numbers.Width(t.label)/2-vg.Length(1-t.at)*c.Size().X/2)
		}
		below += p.footHeight() + between
	}
	height := (c.Size().Y - below) / vg.Length(totalHeight(panels))
	area := draw.Crop(c, labelHeight+left+2*gap+tickLength, -right, 0, -between/2)
	for _, p := range panels {
		area.Min.Y = area.Max.Y - height*vg.Length(p.height)
		p.drawFrame(area, c.Min.X)
		p.paint(area)
		if p.key != nil {
			p.key.draw(area)
		}
		area.Max.Y = area.Min.Y - p.footHeight() - between
	}
}

func totalHeight(panels []panel) (sum float64) {
	for _, p := range panels {
		sum += p.height
	}
	return sum
}

func (p panel) footHeight() vg.Length {
	if p.x.label == "" {
		return labelHeight
	}
	return 2 * labelHeight
}

// drawFrame draws the grid in the area and the axes around it, out to the given left edge.
func (p panel) drawFrame(area draw.Canvas, edge vg.Length) {
	grid, line := draw.LineStyle{Color: color.Gray{232}, Width: 0.25}, draw.LineStyle{Color: color.Black, Width: 0.5}
	lo, hi := area.Min, area.Max
	numbers, label := textStyle(10, color.Black), textStyle(12, color.Black)
	numbers.XAlign, label.XAlign = draw.XCenter, draw.XCenter
	for _, t := range p.x.ticks {
		x := area.X(t.at)
		area.StrokeLine2(grid, x, lo.Y, x, hi.Y)
		area.StrokeLine2(line, x, lo.Y, x, lo.Y-tickLength)
		area.FillText(numbers, vg.Point{X: x, Y: lo.Y - tickLength - labelHeight/2}, t.label)
	}
	numbers.XAlign = draw.XRight
	for _, t := range p.y.ticks {
		y := area.Y(t.at)
		area.StrokeLine2(grid, lo.X, y, hi.X, y)
		area.StrokeLine2(line, lo.X, y, lo.X-tickLength, y)
		area.FillText(numbers, vg.Point{X: lo.X - tickLength - gap, Y: y}, t.label)
	}
	area.StrokeLines(line, []vg.Point{{X: lo.X, Y: hi.Y}, lo, {X: hi.X, Y: lo.Y}})
	area.FillText(label, vg.Point{X: area.X(0.5), Y: lo.Y - 1.6*labelHeight}, p.x.label)
	label.Rotation = math.Pi / 2
	area.FillText(label, vg.Point{X: edge + labelHeight/2, Y: area.Y(0.5)}, p.y.label)
}
