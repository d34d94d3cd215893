package chart

import (
	"image/color"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/plot/vg/draw"
)

// Cells is a heat map: a value for each pair of an X and a Y, which ascend. NaN is drawn grey.
type Cells struct {
	X, Y  []float64
	Z     []float64 // X changes slowest
	Label string
	Log   Choice // of the colours
}

// panel gives each value the room that is nearer to it than to any other.
func (m *Cells) panel(q Panel, xTicks int) panel {
	x, xEdges := cellAxis(m.X, q.LogX == On)
	y, yEdges := cellAxis(m.Y, q.LogY == On)
	z, label := axisOver(m.Log == On, m.Z), m.Label
	// A few huge values, as beside a blow-up, must not leave all others one colour.
	if sorted := slices.DeleteFunc(slices.Sorted(slices.Values(m.Z)), math.IsNaN); len(sorted) > 0 {
		lo, hi := z.warp(sorted[len(sorted)/50]), z.warp(sorted[len(sorted)-1-len(sorted)/50])
		if lo < hi && hi-lo < (z.hi-z.lo)/10 && hi-lo > (z.hi-z.lo)/1e6 {
			z.lo, z.hi, label = lo, hi, plain(label, 24)+", clipped"
		}
	}
	colours := newKey(&z, label)
	p := newPanel(x, y, q.XLabel, q.YLabel, xTicks, func(c draw.Canvas) {
		raster(c, func(u, v float64) color.NRGBA {
			value := m.Z[sort.SearchFloat64s(xEdges, u)*len(m.Y)+sort.SearchFloat64s(yEdges, v)]
			if math.IsNaN(value) {
				return color.NRGBA{150, 150, 150, 255}
			}
			return colours.ramp.at(z.unit(value))
		})
	})
	p.key, p.height = colours, 1.6
	return p
}

// cellAxis returns the axis for cells about the values, and the places between them.
func cellAxis(values []float64, log bool) (a axis, edges []float64) {
	a = axisOver(log, values)
	if n := len(values); n > 1 {
		a.lo, a.hi = a.lo-(a.warp(values[1])-a.lo)/2, a.hi+(a.hi-a.warp(values[n-2]))/2
	}
	a.pad(0)
	for k := 1; k < len(values); k++ {
		edges = append(edges, (a.unit(values[k-1])+a.unit(values[k]))/2)
	}
	return a, edges
}
