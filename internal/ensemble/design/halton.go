package design

import (
	"math/rand/v2"
	"slices"
)

// maxHalton bounds the dimensions, since the tables grow with the square of their number.
const maxHalton = 1000

// halton returns the coordinates of the sequence in A. B. Owen's "A randomized Halton algorithm in R"
// (2017). They are those of gonum's samplemv.Halton, which can only fill a matrix with all points.
func halton(seed uint64, dimensions int) (units []func(uint64) float64) {
	random := rand.New(rand.NewPCG(seed, 0))
	var primes []int
	for n := 2; len(primes) < dimensions; n++ {
		if !slices.ContainsFunc(primes, func(p int) bool { return n%p == 0 }) {
			primes, units = append(primes, n), append(units, radicalInverse(n, random))
		}
	}
	return units
}

// radicalInverse mirrors a number's digits about the point, each through a permutation of its own.
func radicalInverse(base int, random *rand.Rand) func(uint64) float64 {
	type place struct {
		digits []int
		weight float64
		zeros  float64 // what this place and the later ones give if all their digits are 0
	}
	var places []place
	for weight := 1 / float64(base); 1-weight < 1; weight /= float64(base) {
		places = append(places, place{digits: random.Perm(base), weight: weight})
	}
	zeros := 0.0
	for i, p := range slices.Backward(places) {
		zeros += float64(float64(p.digits[0]) * p.weight)
		places[i].zeros = zeros
	}
	return func(n uint64) (sum float64) {
		for _, p := range places {
			if n == 0 {
				return sum + p.zeros
			}
			sum += float64(float64(p.digits[n%uint64(base)]) * p.weight)
			n /= uint64(base)
		}
		return sum
	}
}
