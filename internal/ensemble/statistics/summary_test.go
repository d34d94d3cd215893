package statistics

import (
	"bytes"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
)

var probabilities = []float64{0, 0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99, 1}

// of summarises values that are some of so many, with bars of one size.
func of(members int, values []float64, bar float64) *Summary {
	s := New(Shape{At: []float64{0}, Columns: []Column{{Name: "x"}}, Members: int64(members)})
	for _, v := range values {
		s.cells[0].addAll([]point{{v, bar}})
	}
	return s
}

func (s *Summary) only() Row { return slices.Collect(s.Rows(probabilities))[0] }

func (s *Summary) stored() []byte {
	var text bytes.Buffer
	_ = s.Store(&text)
	return text.Bytes()
}

func samples(n int) map[string][]float64 {
	r, all := rand.New(rand.NewPCG(1, 2)), map[string][]float64{}
	for range n {
		z := r.NormFloat64()
		for name, v := range map[string]float64{
			"about zero": z, "narrow": 300 + 1e-9*z, "decades": math.Exp(60 * z), "few": math.Round(3 * z),
			"two clusters": math.Copysign(1, z-0.1) + 1e-7*z, "subnormal": 1e-320 * z, "huge": 1e307 * z,
		} {
			all[name] = append(all[name], v)
		}
	}
	return all
}

func TestMomentsAreExact(t *testing.T) {
	for name, values := range samples(300) {
		sum, squares, n := new(big.Rat), new(big.Rat), big.NewRat(300, 1)
		for _, v := range values {
			sum.Add(sum, new(big.Rat).SetFloat64(v))
		}
		mean := sum.Quo(sum, n)
		for _, v := range values {
			d := new(big.Rat).Sub(new(big.Rat).SetFloat64(v), mean)
			squares.Add(squares, d.Mul(d, d))
		}
		variance := new(big.Float).SetPrec(200).SetRat(squares.Quo(squares, big.NewRat(299, 1)))
		wantMean, _ := mean.Float64()
		wantStd, _ := variance.Sqrt(variance).Float64()
		if got := of(300, values, 0).only(); got.Mean != wantMean || got.Std != wantStd || got.Share != 0 || got.Min != slices.Min(values) || got.Max != slices.Max(values) {
			t.Errorf("%s: got %+v, want the mean %v and the std %v", name, got, wantMean, wantStd)
		}
	}
	// The values vary by 4, and the bars by 1.
	if got := of(2, []float64{1, 5}, 1).only(); got.Share != 0.2 || got.Quantiles[3] != 2 {
		t.Errorf("got %+v", got)
	}
	if got := of(1, []float64{7}, 1).only(); got.Share != 1 || got.Std != 0 || got.Quantiles[3] != 7 {
		t.Errorf("got %+v", got)
	}
}

func TestQuantilesKeepTheirRanks(t *testing.T) {
	for n, limit := range map[int]float64{mostBins: 0, 50_000: 5e-4} {
		for name, values := range samples(n) {
			got := of(n, values, 0).only().Quantiles
			slices.Sort(values)
			for i, p := range probabilities {
				slack := limit + 1.5/float64(n)
				low, high := stat.Quantile(max(0, p-slack), stat.Empirical, values, nil), stat.Quantile(min(1, p+slack), stat.Empirical, values, nil)
				if !(low <= got[i] && got[i] <= high) {
					t.Errorf("%s: quantile %v of %d is %v, not from %v to %v", name, p, n, got[i], low, high)
				}
			}
		}
	}
}

func TestPartsMergeToTheBitsOfTheWhole(t *testing.T) {
	const n = 3 * mostBins
	r := rand.New(rand.NewPCG(3, 4))
	for name, values := range samples(n) {
		want := of(n, values, 0.1).stored()
		slices.Sort(values)
		for range 3 {
			merged := of(n, nil, 0)
			for rest := values; len(rest) > 0; {
				size := r.IntN(len(rest) + 1)
				if err := merged.Merge(bytes.NewReader(of(n, rest[:size], 0.1).stored())); err != nil {
					t.Fatal(err)
				}
				rest = rest[size:]
			}
			if !bytes.Equal(merged.stored(), want) {
				t.Errorf("%s: the parts give another summary", name)
			}
			r.Shuffle(n, func(i, j int) { values[i], values[j] = values[j], values[i] })
		}
	}
}

func FuzzMerge(f *testing.F) {
	for _, values := range samples(20) {
		f.Add(of(20, values, 1).stored())
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		if s := of(50, []float64{1, 2}, 0); s.Merge(bytes.NewReader(text)) == nil && s.only().Members < 2 {
			t.Error("members were lost")
		}
	})
}
