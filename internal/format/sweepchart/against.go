package sweepchart

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/ensemble"
	"github.com/pnodegen/pnodegen/internal/format/chart"
)

const (
	// mostCurves is how many of the user's times get a curve each. More are searched for extremes.
	mostCurves = 8
	// A picture that chooses its own times solves about a member for each of its pixels, with so many
	// intervals in the second half of the span.
	mostMembers                    = 2000
	fewestIntervals, mostIntervals = 2000, 20000
	refinement                     = 3
)

// against shows results against varied numbers: those at some times, or the late extremes if there are any.
type against struct {
	*Sweep
	axes  []Varied
	alone bool // whether nothing else varies, so that the results form curves

	times    []float64
	results  [][]cloud // for each panel, and each of the times
	failures []cloud   // for each axis
	late     *extremes // nil if there are too few times
}

func newAgainst(p *Picture, axes []Varied) *against {
	s := p.sweep
	a := &against{Sweep: s, axes: axes, alone: len(s.Varied) == 1, times: p.times, failures: make([]cloud, len(axes))}
	if p.times == nil {
		middle, intervals := s.T0+(s.T1-s.T0)/2, float64(fewestIntervals)
		if s.RowStep != 0 {
			intervals = min(max(intervals, math.Abs((s.T1-middle)/s.RowStep)), mostIntervals)
		}
		p.times, p.members = evenly(middle, s.T1, int(intervals)), min(p.members, mostMembers)
	}
	if len(p.times) > mostCurves || a.times == nil {
		a.times, a.late = []float64{s.latest(p.times)}, newExtremes(s, p.times)
	}
	for range len(s.Columns) * len(axes) {
		a.results = append(a.results, make([]cloud, len(a.times)))
	}
	return a
}

func (a *against) add(b *ensemble.Batch) {
	room := resultRoom / (len(a.results) * len(a.times))
	for k := range b.Members {
		m, ok := a.member(b, k)
		for i, axis := range a.axes {
			x := m.params[axis.Param]
			if !ok {
				a.failures[i].add(point{x: x}, room)
			}
			for n := 0; ok && n < len(a.times); n++ {
				row := m.rowAt(a.times[n])
				for c, column := range a.Columns {
					y, bar := m.value(column, row)
					a.results[c*len(a.axes)+i][n].add(point{x, y, bar}, room)
				}
			}
		}
		if ok && a.late != nil {
			a.late.add(&m, m.params[a.axes[0].Param])
		}
	}
}

func (a *against) layout() (stacks [][]chart.Panel, note string) {
	oscillates := a.late != nil && a.late.oscillates()
	for k, clouds := range a.results {
		c, i := k/len(a.axes), k%len(a.axes)
		failed := a.failures[i].layer("", 0)
		panel := chart.Panel{XLabel: a.axes[i].Name, YLabel: a.Columns[c].Name, LogY: a.LogY, Marks: failed.X}
		panel.LogX = logFor(a.LogX, slices.Concat(clouds[0].layer("", 0).X, failed.X))
		for n := range clouds {
			panel.Layers = append(panel.Layers, a.result(&clouds[n], n, failed.X)...)
		}
		if oscillates {
			panel.Layers = a.late.layers(c)
		}
		stacks = append(stacks, []chart.Panel{panel})
	}
	if note = "mean ± 2 standard deviations"; oscillates {
		note = a.late.note()
	} else if len(a.times) == 1 {
		note += " " + a.when(a.times[0])
	}
	if a.failures[0].seen > 0 {
		note += ", failures in red"
	}
	return stacks, note
}

// result draws those at time n: as curves, which end where a member failed, or as points.
func (a *against) result(c *cloud, n int, failed []float64) (layers []chart.Layer) {
	name := ""
	if len(a.times) > 1 {
		name = fmt.Sprintf("t = %.6g", a.times[n])
	}
	slices.SortStableFunc(c.points, func(p, q point) int { return cmp.Compare(p.x, q.x) })
	if !a.alone || len(c.points) <= 30 {
		layers = append(layers, c.withBars(name, n))
	}
	rest := c.points
	for _, gap := range append(slices.Sorted(slices.Values(failed)), math.Inf(1)) {
		count, _ := slices.BinarySearchFunc(rest, gap, func(p point, x float64) int { return cmp.Compare(p.x, x) })
		if piece := (cloud{points: rest[:count]}); a.alone && count > 0 {
			curve := piece.withBars(name, n)
			curve.Points = false
			layers, rest = append(layers, curve), rest[count:]
		}
	}
	return layers
}
