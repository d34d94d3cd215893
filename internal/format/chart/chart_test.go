package chart

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"image/color"
	"image/png"
	"io"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/internal/format/results"
	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
)

// tabulate has rows at the times 0, 1, 2 and so on.
func tabulate(rows, states int, mean func(n, i int) float64, std float64) *results.Table {
	sol := &results.Table{T: make([]float64, rows)}
	flat, spread := make([]float64, rows*states), slices.Repeat([]float64{std}, states)
	for k := range flat {
		sol.T[k/states], flat[k] = float64(k/states), mean(k/states, k%states)
	}
	for i := range states {
		sol.States = append(sol.States, fmt.Sprint("θ", i))
	}
	sol.Mean, sol.Std = func(n int) []float64 { return flat[n*states:] }, func(int) []float64 { return spread }
	return sol
}

// svgTexts draws an SVG, checks that it is sound and small, and returns its texts.
func svgTexts(t *testing.T, f Figure, sol *results.Table) (texts []string) {
	t.Helper()
	var svg bytes.Buffer
	f.SVG = true
	modeltest.Must(t, f.Draw(&svg, sol))
	drawn := regexp.MustCompile(`base64,[^"]*`).ReplaceAllString(svg.String(), "")
	if svg.Len() > 8<<20 || strings.Contains(drawn, "NaN") || strings.Contains(drawn, "Inf") {
		t.Errorf("the SVG has %d bytes, or a number that is not finite", svg.Len())
	}
	for decoder := xml.NewDecoder(&svg); ; {
		token, err := decoder.Token()
		if err == io.EOF {
			return texts
		}
		modeltest.Must(t, err)
		if text, ok := token.(xml.CharData); ok {
			texts = append(texts, string(text))
		}
	}
}

func TestHardData(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	constant := func(v float64) func(n, i int) float64 { return func(n, i int) float64 { return v } }
	for name, sol := range map[string]*results.Table{
		"a million rows": tabulate(1e6, 2, func(n, i int) float64 { return math.Sin(float64(n*(i+2)) / 1e4) }, 1e-9),
		"noise":          tabulate(2e5, 2, func(n, i int) float64 { return r.Float64() }, 0.1),
		"many states":    tabulate(50, 1000, func(n, i int) float64 { return float64(n * i) }, 1),
		"one row":        tabulate(1, 2, constant(3), 0),
		"zeros":          tabulate(9, 3, constant(0), 0),
		"denormal":       tabulate(9, 2, func(n, i int) float64 { return float64(n) * 5e-324 }, 5e-324),
		"rounding":       tabulate(9, 2, func(n, i int) float64 { return 1 + float64(n%2)*0x1p-52 }, 1e-17),
		"no numbers":     tabulate(9, 2, func(n, i int) float64 { return []float64{math.NaN(), 1, math.Inf(1), -2}[n*i%4] }, 0),
		"huge":           tabulate(9, 2, func(n, i int) float64 { return float64(n%3-1) * math.MaxFloat64 }, 1e308),
	} {
		t.Run(name, func(t *testing.T) {
			for _, f := range []Figure{{}, {LogTime: On, LogValues: On, HeatMap: On}} {
				if texts := svgTexts(t, f, sol); !slices.Contains(texts, "θ0") || !slices.Contains(texts, "standard deviation") {
					t.Errorf("the texts are %q", texts)
				}
			}
		})
	}
}

func TestTextStaysText(t *testing.T) {
	const title = `</text><script>&$\x$`
	texts := svgTexts(t, Figure{Title: title + "\x00\n"}, tabulate(2, 1, func(n, i int) float64 { return 0 }, 0))
	if !slices.Contains(texts, title+"  ") {
		t.Errorf("the texts are %q", texts)
	}
}

func TestPNGShowsLinesAndBands(t *testing.T) {
	var picture bytes.Buffer
	modeltest.Must(t, Figure{}.Draw(&picture, tabulate(20, 1, func(n, i int) float64 { return float64(n) }, 1)))
	img, err := png.Decode(&picture)
	modeltest.Must(t, err)
	line, band := 0, 0
	for y := range img.Bounds().Dy() {
		switch c := color.NRGBAModel.Convert(img.At(img.Bounds().Dx()/2, y)).(color.NRGBA); {
		case c == distinct[0]:
			line++
		case c.B > c.R+30 && c.R > 180:
			band++
		}
	}
	if line < 2 || band < 20 {
		t.Errorf("the middle column has %d pixels of line and %d of band", line, band)
	}
}

func TestThinningKeepsSpikesAndOrdersTime(t *testing.T) {
	times := make([]float64, 100_000)
	for n := range times {
		times[n] = -float64(n)
	}
	curve := timelineFor(times, 100, nil, Off).curve(func(n int) float64 { return map[int]float64{777: 5, 778: -3}[n] })
	byHeight := func(a, b xy) int { return cmp.Compare(a.Y, b.Y) }
	lo, hi := slices.MinFunc(curve, byHeight).Y, slices.MaxFunc(curve, byHeight).Y
	if len(curve) > 202 || lo != -3 || hi != 5 || !slices.IsSortedFunc(curve, func(a, b xy) int { return int(math.Copysign(1, a.X-b.X)) }) {
		t.Errorf("%d points from %v to %v: %v", len(curve), lo, hi, curve)
	}
}

func TestTicks(t *testing.T) {
	for want, a := range map[string]axis{
		"0 0.1 0.2 0.3":           {lo: 0, hi: 0.35},
		"-2e-09 0 2e-09 4e-09":    {lo: -3e-9, hi: 5e-9},
		"1e-12 1e-10 1e-8 1e-6":   {lo: 1, hi: 8, least: 1e-12},
		"1000000 1000001 1000002": {lo: 1e6, hi: 1e6 + 2.5},
		"0 1e+06 2e+06 3e+06":     {lo: 0, hi: 3.5e6},
	} {
		var labels []string
		for _, tick := range a.ticks(5) {
			labels = append(labels, tick.label)
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestSmallStatesGetTheirOwnPanel(t *testing.T) {
	groups := groupBySize([]*trace{{peak: 0.9}, {peak: 70}, {peak: 0.5}, {peak: 20}})
	if len(groups) != 2 || len(groups[0]) != 2 || groups[0][0].peak != 70 || groups[1][0].peak != 0.9 {
		t.Errorf("got %v", groups)
	}
}
