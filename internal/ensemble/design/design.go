package design

import (
	"errors"
	"slices"
)

// MaxMembers is the most that a design may have. Their numbers then read back from any CSV exactly.
const MaxMembers = 1 << 53

// Design is a list of members, each with Width numbers.
type Design struct {
	Count int64
	Width int
	// Values writes the numbers of a member below Count. It is safe for concurrent use.
	Values func(member int64, values []float64)
}

// Axis returns the design in which one number takes count values.
func Axis(count int64, value func(k int64) float64) Design {
	return Design{count, 1, func(member int64, values []float64) { values[0] = value(member) }}
}

// Table returns the design with a member for each row of the columns, which are equally long.
func Table(columns ...[]float64) Design {
	return Design{int64(len(columns[0])), len(columns), func(member int64, values []float64) {
		for i, column := range columns {
			values[i] = column[member]
		}
	}}
}

// Product returns every combination of the factors' members, with their numbers side by side. The
// last factor changes fastest, as in nested loops.
func Product(factors ...Design) (Design, error) {
	if len(factors) == 1 {
		return factors[0], nil
	}
	all := Design{Count: 1}
	for _, f := range factors {
		if f.Count > 0 && all.Count > MaxMembers/f.Count {
			return Design{}, errors.New("the combinations are more than 2^53 members")
		}
		all.Count, all.Width = all.Count*f.Count, all.Width+f.Width
	}
	all.Values = func(member int64, values []float64) {
		end := all.Width
		for _, f := range slices.Backward(factors) {
			f.Values(member%f.Count, values[end-f.Width:end])
			member, end = member/f.Count, end-f.Width
		}
	}
	return all, nil
}

// Placed returns the design with its number i moved to places[i], which is a permutation.
func (d Design) Placed(places []int) Design {
	var swaps [][2]int
	places = slices.Clone(places)
	for i := range places {
		for j := places[i]; j != i; j = places[i] {
			swaps, places[i], places[j] = append(swaps, [2]int{i, j}), places[j], j
		}
	}
	if swaps == nil {
		return d
	}
	return Design{d.Count, d.Width, func(member int64, values []float64) {
		d.Values(member, values)
		for _, s := range swaps {
			values[s[0]], values[s[1]] = values[s[1]], values[s[0]]
		}
	}}
}
