package chart

import (
	"bytes"
	"errors"
	"image/color"
	"math"
	"os"
	"path/filepath"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// Chart is a row of panels with the same axis labels and the same lines, in the same order.
type Chart struct {
	X, Y   string
	Panels []Panel
}

// Panel is one plot.
type Panel struct {
	Title string
	Lines []Line
}

// Line joins points, whose coordinates are positive.
type Line struct {
	Name   string
	Points plotter.XYs
}

// Okabe and Ito's colours, which colour-blind readers can tell apart.
var (
	colours = []color.RGBA{{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255}, {0, 0, 0, 255}}
	glyphs  = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}, draw.SquareGlyph{}, draw.CrossGlyph{}}
)

const panelSize, legendHeight, pad = 3.3 * vg.Inch, 0.3 * vg.Inch, 0.12 * vg.Inch

// Save writes a PNG file.
func (c Chart) Save(path string) error {
	if len(c.Panels) == 0 {
		return errors.New("a figure needs one of the paper's problems")
	}
	var row []*plot.Plot
	for _, panel := range c.Panels {
		p, err := c.plot(panel)
		if err != nil {
			return err
		}
		row = append(row, p)
	}
	image := vgimg.New(panelSize*vg.Length(len(row)), panelSize+legendHeight)
	all := draw.New(image)
	tiles := draw.Tiles{Rows: 1, Cols: len(row), PadX: pad, PadLeft: 3 * pad, PadRight: pad, PadTop: pad, PadBottom: legendHeight + pad}
	for i, canvas := range plot.Align([][]*plot.Plot{row}, tiles, all)[0] {
		row[i].Draw(canvas)
	}
	// The plot package makes room for this label as if it sat at y = 0.5, so it is drawn here.
	style := row[0].X.Label.TextStyle
	style.Rotation, style.YAlign = math.Pi/2, draw.YTop
	all.FillText(style, vg.Point{X: pad / 2, Y: all.Center().Y + legendHeight}, c.Y)
	c.legend(draw.Crop(all, 6*pad, 0, pad/2, -panelSize))

	var png bytes.Buffer
	if _, err := (vgimg.PngCanvas{Canvas: image}).WriteTo(&png); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return os.WriteFile(path, png.Bytes(), 0o666)
}

func (c Chart) plot(panel Panel) (*plot.Plot, error) {
	p := plot.New()
	p.Title.Text, p.X.Label.Text = panel.Title, c.X
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{225}, color.Gray{225}
	p.Add(grid)
	for i, l := range panel.Lines {
		if len(l.Points) > 0 {
			line, marks := styled(i, l.Points)
			p.Add(line, marks)
		}
	}
	if !(p.X.Min > 0 && p.Y.Min > 0 && p.X.Min <= p.X.Max) {
		return nil, errors.New(panel.Title + " has no points, or one that a logarithmic axis cannot show")
	}
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(decades)
		axis.Min = math.Pow(10, math.Floor(math.Log10(axis.Min)))
		axis.Max = max(math.Pow(10, math.Ceil(math.Log10(axis.Max))), 10*axis.Min)
	}
	return p, nil
}

func styled(i int, points plotter.XYs) (*plotter.Line, *plotter.Scatter) {
	colour := colours[i%len(colours)]
	return &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: colour, Width: 1.2}},
		&plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: colour, Radius: 2.5, Shape: glyphs[i%len(glyphs)]}}
}

// decades marks the powers of ten.
func decades(low, high float64) (ticks []plot.Tick) {
	for k := int(math.Round(math.Log10(low))); k <= int(math.Round(math.Log10(high))); k++ {
		tick := plot.Tick{Value: math.Pow(10, float64(k)), Label: "1e" + strconv.Itoa(k)}
		if low > 1e-4 && high < 1e5 {
			tick.Label = strconv.FormatFloat(tick.Value, 'f', max(0, -k), 64)
		}
		ticks = append(ticks, tick)
	}
	return ticks
}

// legend sets the names side by side, where they hide no points.
func (c Chart) legend(canvas draw.Canvas) {
	for i, l := range c.Panels[0].Lines {
		if len(l.Points) > 0 {
			entry := plot.NewLegend()
			entry.Left, entry.TextStyle.Font.Size = true, 10
			line, marks := styled(i, nil)
			entry.Add(l.Name, line, marks)
			entry.Draw(canvas)
			canvas.Min.X += entry.Rectangle(canvas).Size().X + 2*pad
		}
	}
}
