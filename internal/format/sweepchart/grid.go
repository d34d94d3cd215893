package sweepchart

import (
	"maps"
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/ensemble"
	"github.com/pnodegen/pnodegen/internal/format/chart"
)

// mostCells is how many values of a list a heat map shows. Of more, it shows an even sample.
const mostCells = 500

// grid shows the results at one time as colours, over two listed numbers.
type grid struct {
	*Sweep
	across, up side
	time       float64
	// For each column and cell. Members share a cell if something else varies too.
	sums   [][]float64
	counts [][]uint32
	shared bool
}

// side is an axis of a grid.
type side struct {
	Varied
	values []float64
	place  map[float64]int
}

func newSide(v Varied) side {
	s, count, value := side{Varied: v, place: map[float64]int{}}, min(v.List.Count, mostCells), []float64{0}
	for k := range count {
		v.List.Values(spread(k, count, v.List.Count), value)
		s.place[value[0]] = 0
	}
	s.values = slices.Sorted(maps.Keys(s.place))
	for k, v := range s.values {
		s.place[v] = k
	}
	return s
}

func newGrid(p *Picture, across, up Varied) *grid {
	if p.times == nil {
		p.times = []float64{p.sweep.T1}
	}
	g := &grid{Sweep: p.sweep, across: newSide(across), up: newSide(up), time: p.sweep.latest(p.times)}
	for range g.Columns {
		cells := len(g.across.values) * len(g.up.values)
		g.sums, g.counts = append(g.sums, make([]float64, cells)), append(g.counts, make([]uint32, cells))
	}
	return g
}

func (g *grid) add(b *ensemble.Batch) {
	for k := range b.Members {
		m, ok := g.member(b, k)
		i, inAcross := g.across.place[m.params[g.across.Param]]
		j, inUp := g.up.place[m.params[g.up.Param]]
		if !ok || !inAcross || !inUp {
			continue
		}
		cell, row := i*len(g.up.values)+j, m.rowAt(g.time)
		for c, column := range g.Columns {
			if v, _ := m.value(column, row); !math.IsNaN(v) {
				g.shared = g.shared || g.counts[c][cell] > 0
				g.sums[c][cell] += v
				g.counts[c][cell]++
			}
		}
	}
}

func (g *grid) layout() (stacks [][]chart.Panel, note string) {
	gaps := false
	for c, column := range g.Columns {
		cells := &chart.Cells{X: g.across.values, Y: g.up.values, Z: slices.Clone(g.sums[c]), Label: column.Name, Log: g.LogY}
		for k, count := range g.counts[c] {
			cells.Z[k], gaps = cells.Z[k]/float64(count), gaps || count == 0
		}
		stacks = append(stacks, []chart.Panel{{
			XLabel: g.across.Name, YLabel: g.up.Name, LogX: logFor(g.LogX, cells.X), LogY: logFor(g.LogX, cells.Y), Cells: cells,
		}})
	}
	if note = g.when(g.time); g.shared {
		note = "the mean " + note
	}
	if gaps {
		note += ", grey where there is no value"
	}
	return stacks, note
}
