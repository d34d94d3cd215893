package statistics

import (
	"encoding/binary"
	"math"
	"math/big"
	"math/bits"
	"slices"
)

// tiniest is the exponent of the last place of the smallest float64. Every other is a multiple of it.
const tiniest = -1074

// natural is a sum of whole numbers that loses nothing. It holds only the words that are in use.
type natural struct {
	low   int // words[0] counts 2^(64 low)
	words []uint64
}

// split returns |v| as whole * 2^(shift + tiniest).
func split(v float64) (whole uint64, shift int) {
	word := math.Float64bits(v)
	whole, shift = word&(1<<52-1), int(word>>52&0x7ff)
	if shift > 0 {
		return whole | 1<<52, shift - 1
	}
	return whole, 0
}

// addSize adds |v|, in units of 2^tiniest.
func (n *natural) addSize(v float64) {
	whole, shift := split(v)
	n.add(0, whole, shift)
}

// addSquare adds v^2, in units of 2^(2 tiniest).
func (n *natural) addSquare(v float64) {
	whole, shift := split(v)
	hi, lo := bits.Mul64(whole, whole)
	n.add(hi, lo, 2*shift)
}

// add adds (2^64 hi + lo) * 2^shift. That covers three words, and a fourth takes the carries.
func (n *natural) add(hi, lo uint64, shift int) {
	if hi|lo == 0 {
		return
	}
	word, up := shift>>6, uint(shift&63)
	if word < n.low || word+4 > n.low+len(n.words) {
		n.cover(word)
	}
	w := n.words[word-n.low:]
	var carry uint64
	w[0], carry = bits.Add64(w[0], lo<<up, 0)
	w[1], carry = bits.Add64(w[1], hi<<up|lo>>(64-up), carry)
	w[2], carry = bits.Add64(w[2], hi>>(64-up), carry)
	for i := 3; carry != 0; i++ {
		w[i], carry = bits.Add64(w[i], 0, carry)
	}
}

func (n *natural) cover(word int) {
	if n.words == nil {
		n.low = word
	}
	low := min(n.low, word)
	words := make([]uint64, max(n.low+len(n.words), word+4)-low)
	copy(words[n.low-low:], n.words)
	n.low, n.words = low, words
}

// precision holds any sum of squares, times any count, exactly.
const precision = 4400

// float returns the sum times 2^exponent.
func (n *natural) float(exponent int) *big.Float {
	var text []byte
	for _, w := range slices.Backward(n.words) {
		text = binary.BigEndian.AppendUint64(text, w)
	}
	f := new(big.Float).SetPrec(precision).SetInt(new(big.Int).SetBytes(text))
	return f.SetMantExp(f, 64*n.low+exponent)
}

// moments holds the sums of some values and of their error bars.
type moments struct {
	count               int64
	positive, negative  natural
	squares, barSquares natural
}

func (m *moments) add(v, bar float64) {
	m.count++
	if v < 0 {
		m.negative.addSize(v)
	} else {
		m.positive.addSize(v)
	}
	m.squares.addSquare(v)
	m.barSquares.addSquare(bar)
}

// result returns the mean, the sample standard deviation, and the bars' share of the variance of the
// mixture: mean(bar^2) / (mean(bar^2) + mean((v - mean)^2)). The count must be positive.
func (m *moments) result() (mean, std, share float64) {
	exact := func() *big.Float { return new(big.Float).SetPrec(precision) }
	ratio := func(a, b *big.Float) *big.Float { return new(big.Float).SetPrec(128).Quo(a, b) }
	n := exact().SetInt64(m.count)
	sum := exact().Sub(m.positive.float(tiniest), m.negative.float(tiniest))
	// Both variances, times n^2.
	spread := exact().Sub(exact().Mul(n, m.squares.float(2*tiniest)), exact().Mul(sum, sum))
	bars := exact().Mul(n, m.barSquares.float(2*tiniest))

	mean, _ = ratio(sum, n).Float64()
	if spread.Sign() <= 0 || m.count == 1 {
		return mean, 0, float64(bars.Sign())
	}
	variance := ratio(spread, exact().Mul(n, exact().SetInt64(m.count-1)))
	std, _ = variance.Sqrt(variance).Float64()
	share, _ = ratio(bars, exact().Add(bars, spread)).Float64()
	return mean, std, share
}
