package chart

import (
	"cmp"
	"math"
	"slices"
)

// columns is how finely time is resolved: a little more than the pixels of a panel.
const columns = 1500

// timeline holds the rows of a solution in order of time, cut into columns of the picture.
type timeline struct {
	t       []float64
	axis    axis
	rows    []int
	columns [][]int
}

func newTimeline(t []float64) *timeline {
	l := &timeline{t: t, rows: indices(len(t))}
	slices.SortStableFunc(l.rows, func(a, b int) int { return cmp.Compare(t[a], t[b]) })
	return l
}

// timelineOn returns a timeline with the given axis.
func timelineOn(t []float64, a axis) *timeline {
	l := newTimeline(t)
	l.axis = a
	return l.withColumns(columns)
}

// timelineFor returns a timeline whose axis suits the series.
func timelineFor(t []float64, width int, all []series, log Choice) *timeline {
	l := newTimeline(t)
	l.axis = timeAxis(t, l.rows, all, log)
	l.axis.include(t[l.rows[0]])
	l.axis.include(t[l.rows[len(t)-1]])
	l.axis.pad(0)
	return l.withColumns(width)
}

// withColumns returns the timeline cut into so many columns.
func (l timeline) withColumns(width int) *timeline {
	l.columns = nil
	column := func(k int) int { return int(l.x(l.rows[k]) * float64(width)) }
	for from, k := 0, 1; k <= len(l.t); k++ {
		if k == len(l.t) || column(k) != column(from) {
			l.columns, from = append(l.columns, l.rows[from:k]), k
		}
	}
	return &l
}

func (l *timeline) x(n int) float64 { return l.axis.unit(l.t[n]) }

// extremes returns the rows of a column where value is lowest and highest.
func extremes(column []int, value func(int) float64) (lowest, highest int) {
	lowest, highest = column[0], column[0]
	lo, hi := value(lowest), value(highest)
	for _, n := range column[1:] {
		if v := value(n); math.IsNaN(lo) {
			lowest, highest, lo, hi = n, n, v, v
		} else if v < lo {
			lowest, lo = n, v
		} else if v > hi {
			highest, hi = n, v
		}
	}
	return lowest, highest
}

// curve keeps each column's extremes, so that no spike is lost.
func (l *timeline) curve(value func(int) float64) []xy {
	var points []xy
	for _, column := range l.columns {
		a, b := extremes(column, value)
		if l.t[b] < l.t[a] {
			a, b = b, a
		}
		if points = append(points, xy{X: l.x(a), Y: value(a)}); a != b {
			points = append(points, xy{X: l.x(b), Y: value(b)})
		}
	}
	return slices.DeleteFunc(points, noNumber)
}

func noNumber(p xy) bool { return math.IsNaN(p.X) || math.IsNaN(p.Y) }

// band returns the outline of the area between two curves.
func (l *timeline) band(lower, upper func(int) float64) []xy {
	outline := make([]xy, 2*len(l.columns))
	for k, column := range l.columns {
		low, _ := extremes(column, lower)
		_, high := extremes(column, upper)
		outline[k] = xy{X: l.x(low), Y: lower(low)}
		outline[len(outline)-1-k] = xy{X: l.x(high), Y: upper(high)}
	}
	return slices.DeleteFunc(outline, noNumber)
}

// maxStrokes bounds the segments of a phase portrait.
const maxStrokes = 150_000

// orbit returns the pieces of a curve in the unit square. It leaves out a segment between
// two cells that are already joined, and makes the cells larger until few enough remain.
func (l *timeline) orbit(point func(int) xy) [][]xy {
	for cells := 512.0; ; cells /= 2 {
		cell := func(p xy) [2]int16 {
			return [2]int16{int16(math.Round(p.X * cells)), int16(math.Round(p.Y * cells))}
		}
		joined := map[[2][2]int16]bool{}
		last := point(l.rows[0])
		pieces := [][]xy{{last}}
		for _, n := range l.rows {
			p := point(n)
			segment := [2][2]int16{cell(last), cell(p)}
			switch piece := &pieces[len(pieces)-1]; {
			case segment[0] == segment[1] || noNumber(p):
				continue
			case noNumber(last):
				(*piece)[0], last = p, p
				continue
			case !joined[segment]:
				joined[segment], *piece = true, append(*piece, p)
			case len(*piece) == 1:
				(*piece)[0] = p
			default:
				pieces = append(pieces, []xy{p})
			}
			if last = p; len(joined) > maxStrokes {
				break
			}
		}
		if len(joined) <= maxStrokes {
			return pieces
		}
	}
}
