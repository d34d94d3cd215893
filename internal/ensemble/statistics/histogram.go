package statistics

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"sort"
)

// key maps numbers to words in the same order, so that dropping the last bits joins neighbours.
func key(v float64) uint64 {
	word := math.Float64bits(v + 0) // one zero, whatever its sign
	return word ^ (uint64(int64(word)>>63) | 1<<63)
}

func value(key uint64) float64 { return math.Float64frombits(key ^ (uint64(int64(^key)>>63) | 1<<63)) }

// bin counts the values from one key up to another.
type bin struct {
	low, high uint64
	count     int64
}

// histogram puts values in one bin if their keys differ only in the last bits. It drops the fewest
// bits that leave at most limit bins in use. So it is exact for that many values, resolves a narrow
// spread as well as a wide one, and does not depend on their order.
type histogram struct {
	limit   int
	dropped uint
	used    int
	table   []bin // hashed, with open addressing
}

func (h *histogram) add(b bin) {
	if h.table == nil {
		h.table = make([]bin, tableSize(h.limit))
	}
	for h.put(b); h.used > h.limit; {
		h.drop(h.dropped + 1)
	}
}

func tableSize(limit int) int { return limit + limit/2 + 2 }

// home is where the search for a key's bin starts.
func (h *histogram) home(key uint64) int {
	place, _ := bits.Mul64((key>>h.dropped)*0x9e3779b97f4a7c15, uint64(len(h.table)))
	return int(place)
}

// fetch brings the points' bins into the cache all at once. With many tables, put would wait for
// memory at each. The result only keeps the loads alive.
//
//go:noinline
func (h *histogram) fetch(points []point) (sum uint64) {
	if h.table == nil {
		return 0
	}
	for _, p := range points {
		place := h.home(key(p.value))
		sum += h.table[place].low + h.table[min(place+2, len(h.table)-1)].low
	}
	return sum
}

func (h *histogram) put(b bin) {
	for table, id, place := h.table, b.low>>h.dropped, h.home(b.low); ; {
		switch old := &table[place]; {
		case old.count == 0:
			*old = b
			h.used++
			return
		case old.low>>h.dropped == id:
			old.low, old.high, old.count = min(old.low, b.low), max(old.high, b.high), old.count+b.count
			return
		}
		if place++; place == len(table) {
			place = 0
		}
	}
}

// drop joins bins by dropping that many bits, or more if that is too few for any two to join.
func (h *histogram) drop(dropped uint) {
	var room [mostBins + 1]bin
	bins := h.appendBins(room[:0])
	if h.dropped == 0 && h.used > h.limit { // saves some thirty rounds
		sortBins(bins)
		dropped = 64
		for i := range bins[1:] {
			dropped = min(dropped, uint(bits.Len64(bins[i].low^bins[i+1].low)))
		}
	}
	h.dropped, h.used = dropped, 0
	clear(h.table)
	for _, b := range bins {
		h.put(b)
	}
}

func (h *histogram) appendBins(bins []bin) []bin {
	for _, b := range h.table {
		if b.count > 0 {
			bins = append(bins, b)
		}
	}
	return bins
}

func sortBins(bins []bin) []bin {
	slices.SortFunc(bins, func(a, b bin) int { return cmp.Compare(a.low, b.low) })
	return bins
}

// ranking is the bins in order, each with the count of all values up to its end.
type ranking []bin

func (h *histogram) ranking(room []bin) ranking {
	bins := sortBins(h.appendBins(room[:0]))
	for i := 1; i < len(bins); i++ {
		bins[i].count += bins[i-1].count
	}
	return bins
}

// at returns the value of a rank, from 0. It takes those within a bin to be evenly spaced.
func (r ranking) at(rank int64) float64 {
	i := sort.Search(len(r)-1, func(i int) bool { return r[i].count > rank })
	b := r[i]
	if i > 0 {
		rank, b.count = rank-r[i-1].count, b.count-r[i-1].count
	}
	if rank >= b.count-1 {
		return value(b.high)
	}
	hi, lo := bits.Mul64(b.high-b.low, uint64(rank))
	offset, _ := bits.Div64(hi, lo, uint64(b.count-1))
	return value(b.low + offset)
}

// quantile interpolates between ranks, as NumPy and R do by default.
func (r ranking) quantile(p float64) float64 {
	rank, part := math.Modf(float64(p * float64(r[len(r)-1].count-1)))
	below, above := r.at(int64(rank)), r.at(int64(rank)+1)
	if gap := above - below; !math.IsInf(gap, 0) {
		return min(above, math.FMA(part, gap, below))
	}
	return math.FMA(part, above, float64((1-part)*below))
}
