package statistics

import (
	"iter"
	"math"
	"sync"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/ensemble"
)

// The histograms share tableBytes, unless that leaves each fewer than fewestBins.
const (
	fewestBins, mostBins = 128, 4096
	tableBytes           = 48 << 20
	binBytes, cellBytes  = 24, 400
)

// Column is one of a member's results.
type Column struct {
	Name  string `json:"name"`
	Index int    `json:"index"`
	Aux   bool   `json:"aux,omitempty"` // whether Index counts outputs, not states
}

// Read returns the column and its bar, from one row. Pick is that of a Summary.
func (c Column) Read(pick func(index int, aux, std []float64) (value, bar float64), mean, std, aux []float64) (value, bar float64) {
	switch {
	case pick != nil:
		return pick(c.Index, aux, std)
	case c.Aux:
		return aux[c.Index], 0
	}
	return mean[c.Index], std[c.Index]
}

// Shape says what is summarised. Summaries merge if their shapes are equal.
type Shape struct {
	At      []float64 `json:"at"`
	Columns []Column  `json:"columns"`
	Members int64     `json:"members"` // of the whole job
}

func (s Shape) bins() int {
	shared := tableBytes / (binBytes * 3 / 2) / max(1, len(s.At)*len(s.Columns))
	return int(min(int64(max(fewestBins, min(mostBins, shared))), max(1, s.Members)))
}

// Bytes is about the memory that the summary takes.
func (s Shape) Bytes() int64 {
	return int64(len(s.At)+1) * int64(len(s.Columns)) * int64(cellBytes+binBytes*tableSize(s.bins()))
}

// Summary holds what is known of each column at each time, and at the members' stops.
type Summary struct {
	Shape
	// Pick, if set, computes each column by its Index, from a row's outputs and the states' bars.
	Pick func(index int, aux, std []float64) (value, bar float64)
	// There is a row of cells for each time, one for the stops, and a last cell for their times.
	cells []cell
}

type cell struct {
	sync.Mutex
	moments
	histogram
}

// New returns the summary of no members.
func New(shape Shape) *Summary {
	s, bins := &Summary{Shape: shape, cells: make([]cell, (len(shape.At)+1)*len(shape.Columns)+1)}, shape.bins()
	for i := range s.cells {
		s.cells[i].limit = bins
	}
	return s
}

// point is a value and its bar.
type point struct{ value, bar float64 }

// scratch is a batch's points, sorted by cell: each lock is then taken once, and each table stays in the cache.
type scratch struct {
	counts []int
	points []point
}

var scratches = sync.Pool{New: func() any { return new(scratch) }}

// Add takes in the members of a batch that did not fail. It is safe for concurrent use.
func (s *Summary) Add(b *ensemble.Batch) {
	sc, room := scratches.Get().(*scratch), len(b.Members)
	defer scratches.Put(sc)
	sc.counts = append(sc.counts[:0], make([]int, len(s.cells))...)
	if len(sc.points) < room*len(s.cells) {
		sc.points = make([]point, room*len(s.cells))
	}
	put := func(cell int, v, bar float64) {
		if fault.Finite(v) {
			sc.points[cell*room+sc.counts[cell]] = point{v, bar}
			sc.counts[cell]++
		}
	}
	for k := range b.Members {
		rows := b.Members[k].Rows
		if b.Members[k].Err != nil || rows == 0 {
			continue
		}
		mean, std, aux := b.Mean(k), b.Std(k), b.Aux(k)
		states, outputs := len(mean)/rows, len(aux)/rows
		for time, row := range ensemble.Align(s.At, b.Times(k)) {
			if row < 0 {
				continue
			}
			for i, c := range s.Columns {
				v, bar := c.Read(s.Pick, mean[row*states:], std[row*states:], aux[row*outputs:])
				put(time*len(s.Columns)+i, v, bar)
			}
			if time == len(s.At) {
				put(len(s.cells)-1, b.Times(k)[row], 0)
			}
		}
	}
	for i, count := range sc.counts {
		s.cells[i].addAll(sc.points[i*room:][:count])
	}
}

func (c *cell) addAll(points []point) {
	c.Lock()
	defer c.Unlock()
	c.fetch(points)
	for _, p := range points {
		c.moments.add(p.value, p.bar)
	}
	for _, p := range points {
		c.histogram.add(bin{key(p.value), key(p.value), 1})
	}
}

// Row describes one column at one time. Its numbers are NaN if no member has a value there.
type Row struct {
	Time    int // in At; len(At) stands for the members' stops
	Column  int // -1 stands for the time of the stops
	Members int64
	// Std is the sample standard deviation of the members' values. Share is the part of the whole
	// variance that their error bars make up, and NaN for what has no bars.
	Mean, Std, Share float64
	Min, Max         float64
	Quantiles        []float64 // valid until the next row
}

// Rows yields a row for each time and column, and those of the stops if there were any.
func (s *Summary) Rows(probabilities []float64) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		var ranks ranking
		quantiles, width, last := make([]float64, len(probabilities)), len(s.Columns), len(s.cells)-1
		describe := func(c *cell, time, column int) Row {
			nan := math.NaN()
			row := Row{time, column, c.count, nan, nan, nan, nan, nan, quantiles}
			ranks = c.ranking(ranks)
			for i, p := range probabilities {
				if quantiles[i] = nan; c.count > 0 {
					quantiles[i] = ranks.quantile(p)
				}
			}
			if c.count > 0 {
				row.Mean, row.Std, row.Share = c.result()
				row.Min, row.Max = value(ranks[0].low), value(ranks[len(ranks)-1].high)
			}
			if column < 0 || s.Columns[column].Aux {
				row.Share = nan
			}
			return row
		}
		for i := range last {
			if i == len(s.At)*width && (s.cells[last].count == 0 || !yield(describe(&s.cells[last], len(s.At), -1))) {
				return
			}
			if !yield(describe(&s.cells[i], i/width, i%width)) {
				return
			}
		}
	}
}
