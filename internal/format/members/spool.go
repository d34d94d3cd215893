package members

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"sync"

	"github.com/pnodegen/pnodegen/internal/ensemble/design"
)

// spool keeps the numbers of a large table in a temporary file, so that they take no memory.
type spool struct {
	file     *os.File
	width    int
	size     int64
	unlinked bool
}

func newSpool(width int) (*spool, error) {
	file, err := os.CreateTemp("", "pnodegen-members-")
	if err != nil {
		return nil, fmt.Errorf("so many members need a temporary file: %w", err)
	}
	// Where an open file can go without a name, not even a killed process leaves it behind.
	return &spool{file: file, width: width, unlinked: os.Remove(file.Name()) == nil}, nil
}

func (s *spool) Write(data []byte) (int, error) {
	s.size += int64(len(data))
	return s.file.Write(data)
}

func (s *spool) close() {
	if s != nil {
		if _ = s.file.Close(); !s.unlinked {
			_ = os.Remove(s.file.Name())
		}
	}
}

// design reads rows in blocks, since a thread asks for consecutive members. One whose row cannot
// be read gets NaN, and so fails.
func (s *spool) design() design.Design {
	type block struct {
		start int64
		data  []byte
	}
	row := int64(8 * s.width)
	blocks := sync.Pool{New: func() any { return &block{data: make([]byte, 0, row*max(1, 32<<10/row))} }}
	return design.Design{Count: s.size / row, Width: s.width, Values: func(member int64, values []float64) {
		b, start := blocks.Get().(*block), member*row
		defer blocks.Put(b)
		if start < b.start || start+row > b.start+int64(len(b.data)) {
			n, _ := s.file.ReadAt(b.data[:cap(b.data)], start)
			b.start, b.data = start, b.data[:n]
		}
		data := b.data[start-b.start:]
		for i := range s.width {
			if values[i] = math.NaN(); len(data) >= 8*(i+1) {
				values[i] = math.Float64frombits(binary.LittleEndian.Uint64(data[8*i:]))
			}
		}
	}}
}
