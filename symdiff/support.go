package symdiff

import (
	"slices"
	"sync/atomic"
)

// See [Envelope].
const wide, spread = 256, 16

func pattern(f []*Node, buffer int, join func(a, b []int) []int) [][]int {
	return fold(f, func(n *Node, args [3][]int) []int { return support(n, args, buffer, join) })
}

// support returns the columns of n from those of its arguments, sharing memory if it can.
func support(n *Node, args [3][]int, buffer int, join func(a, b []int) []int) []int {
	if n.Op == Load && n.Slot.Buffer == buffer {
		return []int{n.Slot.Index}
	}
	var all []int
	for i := range n.Operands() {
		if n.varies(i) {
			all = join(all, args[i])
		}
	}
	return all
}

func union(a, b []int) []int {
	if len(a) < len(b) {
		a, b = b, a
	}
	var merged []int
	rest := a
	for _, x := range b {
		if at, found := slices.BinarySearch(rest, x); !found {
			if merged == nil {
				merged = make([]int, 0, len(a)+len(b))
			}
			merged, rest = append(append(merged, rest[:at]...), x), rest[at:]
		}
	}
	if merged == nil {
		return a
	}
	return append(merged, rest...)
}

// hull is union, or for wide sets the whole range that they span.
func hull(a, b []int) []int {
	if size := max(len(a), len(b)); size > wide && len(a) > 0 && len(b) > 0 {
		if from, to := min(a[0], b[0]), max(a[len(a)-1], b[len(b)-1])+1; to-from <= spread*size {
			return interval(from, to)
		}
	}
	return union(a, b)
}

// counting holds 0, 1, 2 and so on.
var counting atomic.Pointer[[]int]

func interval(from, to int) []int {
	all := counting.Load()
	if all == nil || len(*all) < to {
		longer := make([]int, 2*to)
		for i := range longer {
			longer[i] = i
		}
		all = &longer
		counting.Store(all)
	}
	return (*all)[from:to:to]
}
