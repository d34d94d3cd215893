package output

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"strconv"
)

// number appends the shortest text that reads back as v, byte for byte as strconv's 'g' does.
// Printing can take as long as the solve, and this is quicker: it does one format only, and
// makes eight digits at a time.
func number(text []byte, v float64) []byte {
	word := math.Float64bits(v)
	if word == 0 {
		return append(text, '0')
	} else if (word>>52+1)&0x7ff <= 1 { // subnormal, or not finite
		return strconv.AppendFloat(text, v, 'g', -1, 64)
	}
	// Places are masked to 31, which spares the checks of bounds.
	const room = 32 + 8
	if cap(text)-len(text) <= room {
		text = slices.Grow(text, room+1)
	}
	start := len(text)
	text = text[:start+room+1]
	text[start] = '-'
	start += int(word >> 63)
	out := (*[room]byte)(text[start:])

	digits, exp := shortest(v)
	sixteen := less(digits, 1e16)
	digits += 9 * digits & sixteen
	exp += 16 + int(sixteen)
	// The 17 digits are first, middle and last. Count leaves out the zeros at their end.
	head, nine := digits/1e16, digits/1e8
	first, middle, last := byte('0'+head), spread(nine-1e8*head), spread(digits-1e8*nine)
	count := 9 + (bits.Len64(last)+7)>>3
	if last == 0 {
		count = 1 + (bits.Len64(middle)+7)>>3
	}
	put := func(at int, word uint64) { binary.LittleEndian.PutUint64(out[at&31:], word|0x3030303030303030) }

	if -4 <= exp && exp < 0 {
		put(0, 0)
		out[1], out[(1-exp)&31] = '.', first
		put(2-exp, middle)
		put(10-exp, last)
		return text[:start+1-exp+count]
	}
	whole := 1 // digits before the point
	if 0 <= exp && exp < 6 {
		whole, exp = exp+1, 0
	}
	out[0] = first
	put(1, middle)
	out[whole&31] = '.'
	put(whole+1, middle>>(8*(whole-1)&63))
	put(10, last)
	if count <= whole {
		count = whole - 1 // no point
	}
	if count++; exp != 0 {
		suffix, size := exponent(exp)
		binary.LittleEndian.PutUint64(out[count&31:], suffix)
		count += size
	}
	return text[:start+count]
}

// exponent returns the bytes of an e, a sign and at least two digits, and how many they are.
func exponent(exp int) (text uint64, size int) {
	n, sign := uint64(exp), uint64('+')
	if exp < 0 {
		n, sign = -n, '-'
	}
	tens := n * 205 >> 11
	if n < 100 {
		return 0x3030<<16 | 'e' | sign<<8 | tens<<16 | (n-10*tens)<<24, 4
	}
	return 0x303030<<16 | 'e' | sign<<8 | n/100<<16 | tens%10<<24 | n%10<<32, 5
}

// spread puts the eight digits of n into the bytes of a word, with the first in the lowest. It
// halves all groups of digits at once; the products and shifts divide by 10,000, 100 and 10.
func spread(n uint64) uint64 {
	fours := n<<32 - (n*109951163>>40)*(1e4<<32-1)
	twos := fours<<16 - (fours*10486>>20&0x0000007f0000007f)*(100<<16-1)
	return twos<<8 - (twos*103>>10&0x000f000f000f000f)*(10<<8-1)
}
