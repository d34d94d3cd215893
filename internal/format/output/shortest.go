package output

import (
	"encoding/binary"
	"math"
	"math/big"
	"math/bits"
	"sync/atomic"
)

// shortest returns the decimal digits*10^exp that has the fewest significant digits among those
// that round to |v|, and is the nearest of them. v must be normal. The method is Raffaello
// Giulietti's Schubfach: at a scale where v's rounding interval is 1 to 10 wide, the interval
// holds at most one multiple of 10, and at least one whole number.
func shortest(v float64) (digits uint64, exp int) {
	word := math.Float64bits(v)
	fraction, twos := word&(1<<52-1), int(word>>52&0x7ff)-1075
	// In quarters of the last place, |v| is middle and its interval starts at below.
	middle := 4 * (fraction | 1<<52)
	below, log10 := middle-2, twos*1262611 // log10(2) in units of 2^-22
	if fraction == 0 && twos > -1074 {     // the neighbour below is nearer
		below, log10 = middle-1, log10-524031 // log10(3/4)
	}
	exp = log10 >> 22
	stored := &powers[maxPower-exp]
	if stored.hi.Load() == 0 {
		storePower(-exp)
	}
	scale, shift := power{stored.hi.Load(), stored.lo.Load()}, uint(twos+floorLog2OfPower(-exp)+1)&63
	open := fraction & 1 // a tie rounds to the even neighbour, so an odd one has not its ends
	low, at, high := scale.times(below<<shift)+open, scale.times(middle<<shift), scale.times((middle+2)<<shift)-open

	// No processor can predict these choices, so they are made without branches.
	digits = at / 4
	ten := digits / 10 * 10
	up := less(4*digits, low) | less(4*digits+3, high)&less(2, at%4+digits%2)
	downToTen, upToTen := less(low, 4*ten+1), less(4*ten+39, high)
	digits -= up
	return digits ^ (digits^(ten+10&upToTen))&(downToTen|upToTen), exp
}

// less returns all ones if a < b, and else 0. Both are below 2^63.
func less(a, b uint64) uint64 { return uint64(int64(a-b) >> 63) }

// power is the first 128 bits of a power of ten, rounded up.
type power struct{ hi, lo uint64 }

// times returns p*n / 2^128, made odd if it is not whole, which keeps comparisons exact.
func (p power) times(n uint64) uint64 {
	carry, _ := bits.Mul64(p.lo, n)
	whole, rest := bits.Mul64(p.hi, n)
	rest, carry = bits.Add64(rest, carry, 0)
	_, inexact := bits.Sub64(1, rest, 0)
	return (whole + carry) | inexact
}

func floorLog2OfPower(exp int) int { return exp * 1741647 >> 19 }

const maxPower = 324

// powers is filled as it is used: a solution needs few of them.
var powers [2*maxPower + 1]struct{ hi, lo atomic.Uint64 }

func storePower(exp int) {
	part := func(tens, twos int) *big.Int {
		n := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(tens, 0))), nil)
		return n.Lsh(n, uint(max(twos, 0)))
	}
	twos := 127 - floorLog2OfPower(exp)
	quotient, rest := new(big.Int).QuoRem(part(exp, twos), part(-exp, -twos), new(big.Int))
	word := quotient.Add(quotient, big.NewInt(int64(rest.Sign()))).FillBytes(make([]byte, 16))
	powers[exp+maxPower].lo.Store(binary.BigEndian.Uint64(word[8:]))
	powers[exp+maxPower].hi.Store(binary.BigEndian.Uint64(word)) // last, since it says that both are there
}
