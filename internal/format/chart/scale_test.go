package chart

import (
	"bytes"
	"image/color"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/internal/format/results"
	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
)

func TestLogarithmicAxisPlacesDecadesEvenly(t *testing.T) {
	a := axisOver(true, []float64{1e-6, 1e2})
	for v, want := range map[float64]float64{1e-6: 0, 1e-4: 0.25, 1e-2: 0.5, 1e2: 1} {
		if got := a.unit(v); math.Abs(got-want) > 1e-12 {
			t.Errorf("%g is at %v, want %v", v, got, want)
		}
	}
	a = axisOver(true, []float64{-100, 0, 1, 100})
	if a.unit(0) != 0.5 || math.Abs(a.unit(-10)+a.unit(10)-1) > 1e-12 {
		t.Errorf("-10, 0 and 10 are at %v, %v and %v", a.unit(-10), a.unit(0), a.unit(10))
	}
}

func TestTheDataChoosesTheAxes(t *testing.T) {
	decays := tabulate(200, 3, func(n, i int) float64 { return math.Exp(-math.Pow(10, float64(n)/20-5-2*float64(i-1))) }, 1e-9)
	for n := range decays.T {
		decays.T[n] = math.Pow(10, float64(n)/20-5)
	}
	for name, c := range map[string]struct {
		sol          *results.Table
		time, values bool
	}{
		"waves":          {tabulate(200, 3, func(n, i int) float64 { return math.Sin(float64(n+i) / 9) }, 1e-9), false, false},
		"time scales":    {decays, true, false},
		"concentrations": {tabulate(200, 12, func(n, i int) float64 { return math.Pow10(-i) * float64(200+n) }, 0), false, true},
	} {
		var (
			all    []series
			traces []*trace
		)
		for i := range c.sol.States {
			all = append(all, newSeries(c.sol, i))
		}
		line := timelineFor(c.sol.T, columns, all, Auto)
		for _, s := range all {
			traces = append(traces, line.trace(s))
		}
		if time, values := line.axis.log(), valueAxis(traces, Auto).log(); time != c.time || values != c.values {
			t.Errorf("%s: logarithmic time is %v, and values %v", name, time, values)
		}
	}
}

func TestHeatMapShowsWhichStateIsLargeWhen(t *testing.T) {
	// A pulse runs from the first state to the last: from the top left to the bottom right.
	sol := tabulate(20, 20, func(n, i int) float64 { return math.Exp(-float64((n-i)*(n-i)) / 4) }, 0)
	var picture bytes.Buffer
	modeltest.Must(t, Figure{}.Draw(&picture, sol))
	img, err := png.Decode(&picture)
	modeltest.Must(t, err)
	var heights []int
	for _, x := range []int{400, 800, 1200} {
		for y := range img.Bounds().Dy() {
			if c := color.NRGBAModel.Convert(img.At(x, y)).(color.NRGBA); c.R > 180 && c.G > 210 && c.B < 70 {
				heights = append(heights, y)
				break
			}
		}
	}
	if len(heights) != 3 || heights[1] < heights[0]+50 || heights[2] < heights[1]+50 {
		t.Errorf("the pulse is at the heights %v", heights)
	}
}

func TestPlotOfHardData(t *testing.T) {
	hard := []float64{0, math.NaN(), math.Inf(1), -math.MaxFloat64, 5e-324}
	for _, log := range []Choice{Off, On} {
		layers := []Layer{{Name: "a<b", X: hard, Y: hard, Lower: hard, Upper: hard}, {Points: true, X: hard, Y: hard, Lower: hard, Upper: hard}, {}}
		stack := []Panel{{LogX: log, LogY: log, Layers: layers}, {Residuals: true}}
		var svg strings.Builder
		modeltest.Must(t, Plot{SVG: true, Stacks: slices.Repeat([][]Panel{stack}, 50)}.Draw(&svg))
		if s := svg.String(); strings.Contains(s, "NaN") || !strings.Contains(s, "a&lt;b") || !strings.Contains(s, "48 of 50") {
			t.Errorf("the SVG has a NaN, or lacks the legend or the note")
		}
	}
}
