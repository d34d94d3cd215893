package design

import (
	"fmt"
	"math/bits"
)

// Sampling is a way to spread draws over their distributions.
type Sampling string

// The samplings. Empty means Random. Only under Latin does a member depend on how many there are.
const (
	Random Sampling = "random" // independent draws
	Latin  Sampling = "latin"  // a Latin hypercube: one draw in each of count equally likely ranges
	Halton Sampling = "halton" // the quasi-random sequence, with Owen's scrambling
)

// Sample returns count members, each with a draw from every distribution.
func Sample(sampling Sampling, count int64, seed uint64, from ...Distribution) (Design, error) {
	if count < 0 || count > MaxMembers {
		return Design{}, fmt.Errorf("a sweep cannot have %d members", count)
	}
	var units []func(member uint64) float64
	switch sampling {
	case Random, "":
		for i := range from {
			key := hash(seed, uint64(i))
			units = append(units, func(member uint64) float64 { return unit(hash(key, member)) })
		}
	case Latin:
		for i := range from {
			order, within := hash(seed, uint64(2*i)), hash(seed, uint64(2*i+1))
			units = append(units, func(member uint64) float64 {
				return (float64(shuffle(order, member, uint64(count))) + unit(hash(within, member))) / float64(count)
			})
		}
	case Halton:
		if len(from) > maxHalton {
			return Design{}, fmt.Errorf("the Halton sequence serves at most %d distributions", maxHalton)
		}
		units = halton(seed, len(from))
	default:
		return Design{}, fmt.Errorf("the sampling %q is not %s, %s or %s", sampling, Random, Latin, Halton)
	}
	return Design{count, len(from), func(member int64, values []float64) {
		for i, d := range from {
			// Rounding may reach an end, where a quantile is infinite.
			values[i] = d.Quantile(max(0x1p-54, min(units[i](uint64(member)), 1-0x1p-53)))
		}
	}}, nil
}

// hash returns word n of the random stream that the key names. It is SplitMix64, started from the
// mixed key, so that neighbouring keys give unrelated streams.
func hash(key, n uint64) uint64 {
	const gamma = 0x9e3779b97f4a7c15
	return mix(mix(key+gamma) + (n+1)*gamma)
}

func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// unit turns a random word into a number strictly between 0 and 1.
func unit(word uint64) float64 { return (float64(word>>12) + 0.5) * 0x1p-52 }

// shuffle returns place k of a random permutation of the numbers below n, without holding it. A
// Feistel network permutes all words of enough bits, and is repeated until one falls below n.
func shuffle(key, k, n uint64) uint64 {
	half := max(2, (bits.Len64(n-1)+1)/2)
	mask := uint64(1)<<half - 1
	for {
		left, right := k>>half, k&mask
		for round := range uint64(8) {
			left, right = right, (left+mix(key+round<<32+right))&mask
		}
		if k = left<<half | right; k < n {
			return k
		}
	}
}
