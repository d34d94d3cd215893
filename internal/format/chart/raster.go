package chart

import (
	"image"
	"image/color"
	"math"
	"sync"

	"gonum.org/v1/plot/palette"
	"gonum.org/v1/plot/palette/moreland"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// dpi is the resolution of a PNG, and of the images in an SVG.
const dpi = 128

// ramp is the colours from 0 to 1.
type ramp []color.NRGBA

func newRamp(m palette.ColorMap) ramp {
	m.SetMin(0)
	m.SetMax(1)
	var r ramp
	for _, c := range m.Palette(256).Colors() {
		r = append(r, color.NRGBAModel.Convert(c).(color.NRGBA))
	}
	return r
}

var (
	// rising passes through five colours of van der Walt and Smith's viridis, and reads in grey too.
	rising = sync.OnceValue(func() ramp {
		m, err := moreland.NewLuminance([]color.Color{
			color.NRGBA{68, 1, 84, 255}, color.NRGBA{59, 82, 139, 255}, color.NRGBA{33, 145, 140, 255},
			color.NRGBA{94, 201, 98, 255}, color.NRGBA{253, 231, 37, 255},
		})
		if err != nil {
			panic(err) // the colours do get lighter
		}
		return newRamp(m)
	})
	diverging = sync.OnceValue(func() ramp { return newRamp(moreland.SmoothBlueRed()) })
)

// at returns the colour of u on [0, 1]. NaN is a gap.
func (r ramp) at(u float64) color.NRGBA {
	if math.IsNaN(u) {
		return color.NRGBA{255, 255, 255, 255}
	}
	return r[int(min(max(u, 0), 1)*float64(len(r)-1)+0.5)]
}

// raster fills an area with the colours of the points of the unit square. The image has a pixel for
// each of the picture's, or scaling would blur its cells.
func raster(c draw.Canvas, colour func(x, y float64) color.NRGBA) {
	width, height := pixels(c)
	img := image.NewNRGBA(image.Rect(0, 0, width, height))
	for j := range height {
		for i := range width {
			img.SetNRGBA(i, j, colour((float64(i)+0.5)/float64(width), 1-(float64(j)+0.5)/float64(height)))
		}
	}
	c.DrawImage(c.Rectangle, img)
}

func pixels(c draw.Canvas) (width, height int) {
	return max(1, int(c.Size().X.Dots(dpi))), max(1, int(c.Size().Y.Dots(dpi)))
}

// cell returns which of count equal cells holds u on [0, 1].
func cell(u float64, count int) int { return min(max(int(u*float64(count)), 0), count-1) }

// key is the bar of colours beside a panel.
type key struct {
	ruler
	ramp ramp
}

// newKey returns the key for the values that z holds, and pads z. Values well to both sides of
// zero get two hues, which meet there.
func newKey(z *axis, label string) *key {
	colours := rising()
	if reach := max(-z.lo, z.hi); min(-z.lo, z.hi) > reach/2 {
		z.lo, z.hi, colours = -reach, reach, diverging()
	}
	z.pad(0)
	return &key{ruler{z.ticks(6), plain(label, 40)}, colours}
}

const keyBar = vg.Length(12)

func (k *key) width() vg.Length {
	if k == nil {
		return 0
	}
	return 2*gap + keyBar + 2*gap + k.widest() + labelHeight
}

func (k *key) draw(area draw.Canvas) {
	bar := area
	bar.Min.X, bar.Max.X = area.Max.X+2*gap, area.Max.X+2*gap+keyBar
	raster(bar, func(_, y float64) color.NRGBA { return k.ramp.at(y) })
	for _, t := range k.ticks {
		bar.FillText(textStyle(10, color.Black), vg.Point{X: bar.Max.X + gap, Y: bar.Y(t.at)}, t.label)
	}
	label := textStyle(12, color.Black)
	label.XAlign, label.Rotation = draw.XCenter, math.Pi/2
	bar.FillText(label, vg.Point{X: area.Max.X + k.width() - labelHeight/2, Y: bar.Y(0.5)}, k.label)
}
