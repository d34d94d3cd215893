package chart

import (
	"cmp"
	"image/color"
	"math"
	goruntime "runtime"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg/draw"

	"github.com/pnodegen/pnodegen/internal/base/parallel"
)

// A heat map has at most so many rows, and names at most so many of them.
const maxHeatRows, maxHeatNames = 1024, 60

// heatMap draws each series as a row of colours over time. The rows share z if it is logarithmic or if
// it shows most of them moving. Otherwise each has the colours to itself.
func (l *timeline) heatMap(all []series, z axis) panel {
	all = sample(all, maxHeatRows)
	values, own := make([][]float64, len(all)), make([]axis, len(all))
	parallel.For(goruntime.GOMAXPROCS(0), len(all), func(_, k int) {
		values[k] = l.resample(all[k].mean, columns)
		for _, v := range values[k] {
			own[k].include(v)
		}
	})
	spans := make([]float64, len(all))
	for k, a := range own {
		if spans[k] = a.hi - a.lo; a.used {
			z.include(a.lo)
			z.include(a.hi)
		}
		// A series that moves less than its error bars is constant.
		_, n := extremes(l.rows, all[k].std)
		own[k].hi = max(a.hi, a.lo+min(bandWidth*all[k].std(n), math.Abs(a.hi)/100), a.lo+1e-12*math.Abs(a.hi), a.lo+tiny)
	}
	slices.Sort(spans)
	shared := z.log() || spans[len(spans)/4] > (z.hi-z.lo)/20
	colours := &key{ruler{[]tick{{0, "min"}, {1, "max"}}, "each row on its own scale"}, rising()}
	if shared {
		colours = newKey(&z, "mean")
	}
	for k, row := range values {
		if shared {
			own[k] = z
		}
		for i, v := range row {
			row[i] = own[k].unit(v)
		}
	}

	p := panel{x: ruler{ticks: l.axis.ticks(10)}, key: colours, height: max(1, float64(min(len(all), maxHeatNames))/12)}
	names := maxHeatNames
	if len(all) > maxHeatNames {
		names, p.height = 21, 2.5
	}
	for _, k := range sample(indices(len(all)), names) {
		p.y.ticks = append(p.y.ticks, tick{1 - (float64(k)+0.5)/float64(len(all)), plain(all[k].name, 24)})
	}
	p.paint = func(c draw.Canvas) {
		raster(c, func(x, y float64) color.NRGBA { return colours.ramp.at(values[cell(1-y, len(all))][cell(x, columns)]) })
	}
	return p
}

// byArray gathers the members of arrays such as u1, v1, u2, v2, whose rows would be stripes.
func byArray(all []series) []series {
	stem := func(s series) string { return strings.TrimRight(s.name, "0123456789_[]") }
	order := map[string]int{}
	for _, s := range all {
		if _, seen := order[stem(s)]; !seen {
			order[stem(s)] = len(order)
		}
	}
	if 4*len(order) > len(all) {
		return all
	}
	return slices.SortedStableFunc(slices.Values(all), func(a, b series) int { return cmp.Compare(order[stem(a)], order[stem(b)]) })
}

// resample returns a value for each of count equal cells of the time axis: interpolated at its
// middle, or that of a row in it which lies further from the average, so that no spike is lost.
func (l *timeline) resample(value func(int) float64, count int) []float64 {
	cells, points := make([]float64, count), l.curve(value)
	if len(points) == 0 {
		return slices.Repeat([]float64{math.NaN()}, count)
	}
	average, k := 0.0, 0
	for i := range cells {
		x := (float64(i) + 0.5) / float64(count)
		for k+1 < len(points) && points[k+1].X <= x {
			k++
		}
		a, b := points[k], points[min(k+1, len(points)-1)]
		if cells[i] = a.Y; a.X < x && x < b.X {
			share := (x - a.X) / (b.X - a.X)
			cells[i] = (1-share)*a.Y + share*b.Y
		}
		average += cells[i] / float64(count)
	}
	for _, p := range points {
		if i := cell(p.X, count); math.Abs(p.Y-average) > math.Abs(cells[i]-average) {
			cells[i] = p.Y
		}
	}
	return cells
}

func indices(count int) []int {
	all := make([]int, count)
	for i := range all {
		all[i] = i
	}
	return all
}
