package chart

import (
	"fmt"
	"image/color"
	"io"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// page is a picture's format and heading.
type page struct {
	title, note string
	svg         bool
	legend      []*trace
}

// write draws the heading, and has body fill the room of so many panels under it.
func (p page) write(w io.Writer, panels float64, body func(draw.Canvas)) error {
	var canvas vg.CanvasWriterTo
	if width, height := vg.Length(900), vg.Length(140+150*math.Ceil(panels)); p.svg {
		canvas = vgsvg.New(width, height)
	} else {
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dpi))}
	}
	c := draw.New(canvas)
	c.SetColor(color.White)
	c.Fill(c.Path())
	body(heading(draw.Crop(c, 14, -18, 10, -8), p.title, p.note, p.legend))
	_, err := canvas.WriteTo(w)
	return err
}

// beside draws a wide stack of panels, and a narrow one if there is any.
func (p page) beside(w io.Writer, wide, narrow []panel) error {
	return p.write(w, max(totalHeight(wide), totalHeight(narrow)), func(c draw.Canvas) {
		if narrow != nil {
			width := c.Size().X
			stack(draw.Crop(c, 0.62*width, 0, 0, 0), narrow)
			c = draw.Crop(c, 0, -0.41*width, 0, 0)
		}
		stack(c, wide)
	})
}

// gridWidth is how many of count stacks stand side by side.
func gridWidth(count int) int { return min(max(int(math.Sqrt(float64(count)+0.5)), 1), 4) }

// grid draws stacks of panels in rows.
func (p page) grid(w io.Writer, stacks [][]panel) error {
	tiles := draw.Tiles{Cols: gridWidth(len(stacks)), PadX: 12}
	tiles.Rows = (len(stacks) + tiles.Cols - 1) / tiles.Cols
	tallest := 0.0
	for _, s := range stacks {
		tallest = max(tallest, totalHeight(s))
	}
	return p.write(w, max(3, 1.2*tallest*float64(tiles.Rows)), func(c draw.Canvas) {
		for k, s := range stacks {
			stack(tiles.At(c, k%tiles.Cols, k/tiles.Cols), s)
		}
	})
}

// someOf continues a note, to say that part is left out.
func someOf(what string, shown, all int) string {
	return fmt.Sprintf("; %d of %d %s", shown, all, what)
}
