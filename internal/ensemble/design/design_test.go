package design

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func columns(d Design) [][]float64 {
	all, values := make([][]float64, d.Width), make([]float64, d.Width)
	for member := range d.Count {
		d.Values(member, values)
		for i, v := range values {
			all[i] = append(all[i], v)
		}
	}
	return all
}

func TestProductIsNestedLoops(t *testing.T) {
	d := must(Product(Table([]float64{1, 2}, []float64{3, 4}), Axis(3, func(k int64) float64 { return float64(10 * k) })))
	want := [][]float64{{0, 10, 20, 0, 10, 20}, {1, 1, 1, 2, 2, 2}, {3, 3, 3, 4, 4, 4}}
	if got := columns(d.Placed([]int{1, 2, 0})); !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got %v", got)
	}
	if _, err := Product(Axis(1<<40, nil), Axis(1<<40, nil)); err == nil {
		t.Error("2^80 members are accepted")
	}
}

func TestDrawsFollowTheirDistributionsIndependently(t *testing.T) {
	const n = 20000
	from := []Distribution{must(Uniform(-1, 3)), must(Normal(2, 3)), must(LogNormal(1, 0.5)), must(LogUniform(0.01, 100))}
	cdfs := []func(float64) float64{
		distuv.Uniform{Min: -1, Max: 3}.CDF, distuv.Normal{Mu: 2, Sigma: 3}.CDF, distuv.LogNormal{Mu: 1, Sigma: 0.5}.CDF,
		func(x float64) float64 { return (math.Log10(x) + 2) / 4 },
	}
	// Kolmogorov's distance passes 1.95/sqrt(n) once in a thousand times. A hypercube's is 1/n at most.
	for sampling, limit := range map[Sampling]float64{Random: 1.95 / math.Sqrt(n), Latin: 1.001 / n, Halton: 10.0 / n} {
		drawn := slices.Concat(columns(must(Sample(sampling, n, 1, from...))), columns(must(Sample(sampling, n, 2, from...))))
		for i, column := range drawn {
			for k, x := range slices.Sorted(slices.Values(column)) {
				if p := cdfs[i%4](x); max(p-float64(k)/n, float64(k+1)/n-p) > limit {
					t.Fatalf("%s: draw %d of distribution %d has the probability %v", sampling, k, i, p)
				}
			}
			for j, other := range drawn[:i] {
				if r := stat.Correlation(column, other, nil); math.Abs(r) > 4/math.Sqrt(n) && (sampling != Halton || i%4 != j%4) {
					t.Errorf("%s: columns %d and %d have the correlation %v", sampling, i, j, r)
				}
			}
			if r := stat.Correlation(column[1:], column[:n-1], nil); sampling != Halton && math.Abs(r) > 4/math.Sqrt(n) {
				t.Errorf("%s: neighbours in column %d have the correlation %v", sampling, i, r)
			}
		}
	}
}

func TestShufflePermutes(t *testing.T) {
	for n := uint64(1); n < 300; n++ {
		seen := make([]bool, n)
		for k := range n {
			seen[shuffle(hash(7, n), k, n)] = true
		}
		if slices.Contains(seen, false) {
			t.Fatalf("a place of %d is left out", n)
		}
	}
}

// The points are from samplemv.Halton of gonum 0.17, with Owen's kind and rand.NewPCG(5, 0).
func TestHaltonIsGonums(t *testing.T) {
	d, got := must(Sample(Halton, 500, 5, slices.Repeat([]Distribution{distuv.UnitUniform}, 4)...)), make([]float64, 4)
	for member, want := range map[int64][]float64{
		0:   {0.450232624541426, 0.2567525650356044, 0.008201241462690459, 0.6965355087161795},
		1:   {0.950232624541426, 0.590085898368938, 0.40820124146269054, 0.5536783658590366},
		37:  {0.840857624541426, 0.6518142934306663, 0.9042012414626903, 0.8598008148386285},
		499: {0.737341999541426, 0.5516771192194181, 0.3394012414626905, 0.884790402510432},
	} {
		if d.Values(member, got); !floats.EqualApprox(got, want, 1e-14) {
			t.Errorf("point %d is %v, want %v", member, got, want)
		}
	}
}

func TestMoreMembersKeepTheFirst(t *testing.T) {
	for _, sampling := range []Sampling{Random, Halton} {
		few, many := columns(must(Sample(sampling, 10, 3, distuv.UnitNormal))), columns(must(Sample(sampling, 99, 3, distuv.UnitNormal)))
		if !slices.Equal(few[0], many[0][:10]) {
			t.Errorf("%s: %v became %v", sampling, few[0], many[0][:10])
		}
	}
}
