package shard

import (
	"fmt"
	"math/bits"
	"strconv"
	"strings"
)

// MaxShards is the most that a job may be cut into.
const MaxShards = 1_000_000

// Part is shard K of N. K counts from 1.
type Part struct{ K, N int }

// ParsePart reads K/N.
func ParsePart(text string) (Part, error) {
	first, second, _ := strings.Cut(text, "/")
	k, errK := strconv.Atoi(strings.TrimSpace(first))
	n, errN := strconv.Atoi(strings.TrimSpace(second))
	switch {
	case errK != nil || errN != nil || n < 1 || n > MaxShards:
		return Part{}, fmt.Errorf("%.40q is not K/N, such as 2/8, with at most %d shards", text, MaxShards)
	case k < 1 || k > n:
		return Part{}, fmt.Errorf("there is no shard %d/%d: they count from 1 to %[2]d", k, n)
	}
	return Part{k, n}, nil
}

func (p Part) String() string { return fmt.Sprintf("%d/%d", p.K, p.N) }

// Range returns the part's share of so many items. The shares are consecutive, and differ by one at most.
func (p Part) Range(items int64) (first, count int64) {
	end := func(k int) int64 {
		hi, lo := bits.Mul64(uint64(items), uint64(k))
		end, _ := bits.Div64(hi, lo, uint64(p.N))
		return int64(end)
	}
	return end(p.K - 1), end(p.K) - end(p.K-1)
}
