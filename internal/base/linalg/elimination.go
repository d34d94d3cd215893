package linalg

import (
	"math"
	"slices"
)

// Elimination is the plan for factoring the matrices of one pattern, with the pivots on the
// diagonal. It is only read once it is made.
type Elimination struct {
	rows    []row   // in their turns, by which columns are numbered too
	given   []int32 // the pattern's columns, row by row
	columns []int32 // of the factors' entries
	tasks   []task
	atOnce  int // how many rows those have under way

	// Work counts the multiply-adds of a factorisation.
	Work float64
}

// row says where one row's entries lie. Assembly reads it by offset.
type row struct {
	given   span
	lower   span // ascending; the inverse of the pivot follows them
	upper   span // divided by the pivot
	unknown int64
}

type span struct{ from, to int32 }

// Entries counts those of the factors. A solve takes as many multiply-adds.
func (e *Elimination) Entries() int { return len(e.columns) }

// Order returns the unknowns in the order in which they are eliminated.
func (e *Elimination) Order() []int {
	order := make([]int, len(e.rows))
	for k, r := range e.rows {
		order[k] = int(r.unknown)
	}
	return order
}

// Plan orders a square pattern for little fill, and finds that of the factors. It returns nil if
// they would have more than limit entries. A row lists no column twice, and may lack the diagonal.
func Plan(pattern [][]int, limit int) *Elimination {
	e, turn := &Elimination{rows: make([]row, len(pattern))}, make([]int32, len(pattern))
	for k, i := range minimumDegree(pattern) {
		e.rows[k].unknown, turn[i] = int64(i), int32(k)
	}
	for i, columns := range pattern {
		e.rows[turn[i]].given = span{int32(len(e.given)), int32(len(e.given) + len(columns))}
		for _, j := range columns {
			e.given = append(e.given, turn[j])
		}
	}
	uppers := e.fill(min(limit, math.MaxInt32))
	if uppers == nil {
		return nil
	}
	// The upper factor lies last row first, as a solve reads it.
	for k, columns := range slices.Backward(uppers) {
		e.rows[k].upper = e.add(columns)
	}
	e.schedule()
	return e
}

func (e *Elimination) add(columns []int32) span {
	e.columns = append(e.columns, columns...)
	return span{int32(len(e.columns) - len(columns)), int32(len(e.columns))}
}

// fill lays out the lower factor, and returns the rows of the upper one.
func (e *Elimination) fill(limit int) (uppers [][]int32) {
	n := len(e.rows)
	seen := slices.Repeat([]int32{-1}, n)
	// A row passes its fill on through the first later row that it is coupled with both ways, so the
	// search can skip the rest of it (Eisenstat and Liu's pruning).
	uppers, pruned := make([][]int32, n), make([][]int32, n)
	var found, room []int32
	for k := range int32(n) {
		r := &e.rows[k]
		found, seen[k] = append(found[:0], k), k
		reach := func(j int32) {
			if seen[j] != k {
				seen[j], found = k, append(found, j)
			}
		}
		for _, j := range e.given[r.given.from:r.given.to] {
			reach(j)
		}
		for next := 1; next < len(found); next++ {
			for _, j := range pruned[found[next]] {
				reach(j)
			}
		}
		if limit -= len(found); limit < 0 {
			return nil
		}
		slices.Sort(found)
		pivot := slices.Index(found, k)
		for _, j := range found[:pivot] {
			e.Work += float64(len(uppers[j]))
			if len(pruned[j]) > 0 && pruned[j][len(pruned[j])-1] > k {
				if at, both := slices.BinarySearch(pruned[j], k); both {
					pruned[j] = pruned[j][:at+1]
				}
			}
		}
		r.lower = e.add(found[:pivot+1])
		r.lower.to--
		if len(room) < len(found) {
			room = make([]int32, 4*n)
		}
		count := copy(room, found[pivot+1:])
		uppers[k], pruned[k], room = room[:count], room[:count], room[count:]
	}
	return uppers
}
