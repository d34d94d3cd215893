package statistics

import (
	"bufio"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"io"
)

// mostWords bounds the place of a word in a sum.
const mostWords = precision / 64

var errDamaged = errors.New("the summary in it is damaged")

func (m *moments) sums() []*natural {
	return []*natural{&m.positive, &m.negative, &m.squares, &m.barSquares}
}

// Store writes the summary for Merge: for each cell a line of varints, in base 64. Equal summaries
// give equal bytes. The format is part of that of shards, and shares their version.
func (s *Summary) Store(w io.Writer) error {
	out := bufio.NewWriter(w)
	var data, line []byte
	var bins []bin
	put := func(v uint64) { data = binary.AppendUvarint(data, v) }
	for i := range s.cells {
		c := &s.cells[i]
		data, bins = data[:0], sortBins(c.appendBins(bins[:0]))
		for _, n := range c.sums() {
			for k, word := range n.words {
				if word != 0 {
					put(word)
					put(uint64(n.low + k))
				}
			}
			put(0)
		}
		put(uint64(c.dropped))
		previous := uint64(0)
		for _, b := range bins {
			put(b.low - previous)
			put(b.high - b.low)
			put(uint64(b.count))
			previous = b.high
		}
		line = append(base64.StdEncoding.AppendEncode(line[:0], data), '\n')
		if _, err := out.Write(line); err != nil {
			return err
		}
	}
	return out.Flush()
}

// Merge adds what Store wrote for other members.
func (s *Summary) Merge(r io.Reader) (err error) {
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, 1<<20)
	var data []byte
	for i := range s.cells {
		if !lines.Scan() {
			return errors.Join(errDamaged, lines.Err())
		}
		if data, err = base64.StdEncoding.AppendDecode(data[:0], lines.Bytes()); err != nil || !s.cells[i].merge(data, s.Members) {
			return errDamaged
		}
	}
	if lines.Scan() {
		return errDamaged
	}
	return lines.Err()
}

// merge reports whether the data make sense for a job of so many members.
func (c *cell) merge(data []byte, members int64) bool {
	ok := true
	next := func() uint64 {
		v, n := binary.Uvarint(data)
		data, ok = data[max(n, 0):], ok && n > 0
		return v
	}
	for _, n := range c.sums() {
		for word := next(); word != 0; word = next() {
			n.add(0, word, 64*int(min(next(), mostWords)))
		}
	}
	if dropped := uint(min(next(), 64)); dropped > c.dropped {
		c.drop(dropped)
	}
	for previous := uint64(0); ok && len(data) > 0; {
		b := bin{low: previous + next()}
		b.high, b.count = b.low+next(), int64(next())
		if !ok || b.low < previous || b.high < b.low || b.low>>c.dropped != b.high>>c.dropped || b.count <= 0 || b.count > members-c.count {
			return false
		}
		c.histogram.add(b)
		previous, c.count = b.high, c.count+b.count
	}
	return ok
}
