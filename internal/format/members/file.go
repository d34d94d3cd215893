package members

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/pnodegen/pnodegen/internal/ensemble/design"
	"github.com/pnodegen/pnodegen/internal/format/sheet"
)

// pieceBytes is how much text is read at a time. A file that is no longer is held in memory.
const pieceBytes = 1 << 20

// File is a table with a member in each row. Read fills it in, and Close ends the use of its Rows.
type File struct {
	Names []string
	Rows  design.Design
	// Sum is the SHA-256 of the numbers, row after row.
	Sum []byte
	// Skipped lists the headings of the columns that only hold text.
	Skipped []string

	path    string
	source  io.ReadCloser
	step    int64  // bytes
	piece   []byte // whole lines
	rest    []byte // what was read beyond them
	ended   bool
	columns []int
	spool   *spool
}

// Open reads the start of a file, which may be a pipe.
func Open(path string) (*File, error) {
	source, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	return open(path, source, pieceBytes)
}

func open(path string, source io.ReadCloser, step int64) (*File, error) {
	f := &File{path: path, source: source, step: step}
	err := f.advance()
	if !f.ended && bytes.IndexByte(f.piece, 0) >= 0 { // UTF-16 cannot be cut at any line feed
		var more []byte
		more, err = io.ReadAll(io.LimitReader(source, sheet.MaxTableBytes))
		f.piece, f.ended = slices.Concat(f.piece, f.rest, more), true
	}
	if err != nil {
		f.Close()
		return nil, sheet.Located(path, err)
	}
	return f, nil
}

// advance reads the next piece.
func (f *File) advance() error {
	text := bytes.NewBuffer(append(f.piece[:0], f.rest...))
	_, err := io.CopyN(text, f.source, f.step)
	if f.piece, f.ended = text.Bytes(), errors.Is(err, io.EOF); f.ended {
		return nil
	} else if err != nil {
		return err
	}
	end := bytes.LastIndexByte(f.piece, '\n')
	if end < 0 {
		end = bytes.LastIndexByte(f.piece, '\r')
	}
	if end < 0 {
		return errors.New("a line is longer than 1 MiB")
	}
	f.piece, f.rest = f.piece[:end+1], f.piece[end+1:]
	return nil
}

// Close frees what the file holds.
func (f *File) Close() {
	_ = f.source.Close()
	f.spool.close()
}

// Guess returns the names that the headings seem to hold, for a model that must know them early.
func (f *File) Guess() (names []string) {
	if t, err := sheet.ParseTable(f.piece, func(string) bool { return false }); err == nil {
		for _, heading := range t.Headings.Cells {
			bare, _ := sheet.CutUnit(heading)
			names = append(names, heading, bare)
		}
	}
	return slices.Compact(names)
}

// Read reads the members. Check returns why a name cannot be varied, or nil.
func (f *File) Read(check func(name string) error) error {
	return sheet.Located(f.path, f.read(check))
}

func (f *File) read(check func(string) error) error {
	t, err := sheet.ParseTable(f.piece, func(heading string) bool { _, err := named(heading, check); return err == nil })
	if err != nil {
		return err
	}
	if err := f.readHeadings(t, check); err != nil {
		return err
	}
	if slices.ContainsFunc(f.columns, func(c int) bool { return unusable(t.Units.At(c)) }) {
		t.Rows = slices.Insert(t.Rows, 0, t.Units) // a first member, which will be refused
	}
	numbers, err := f.numbers(t)
	if err != nil {
		return err
	} else if len(t.Rows) == 0 {
		return sheet.ErrorAt(t.Headings.Line, "no numbers stand below these headings")
	}
	if !f.ended {
		return f.readLarge(t, appendRows(nil, numbers))
	}
	sum := sha256.Sum256(appendRows(nil, numbers))
	f.Rows, f.Sum = design.Table(numbers...), sum[:]
	return nil
}

// numbers returns the wanted columns, which must be full. Remarks between the rows are left out.
func (f *File) numbers(t *sheet.Table) ([][]float64, error) {
	t.Rows = slices.DeleteFunc(t.Rows, func(r sheet.Row) bool {
		return f.columns[len(f.columns)-1] > 0 && sheet.IsProse(r) && strings.Contains(r.Cells[0], " ") && len(r.Cells) == 1
	})
	for _, row := range t.Rows {
		if isTotal(row.At(0)) {
			return nil, sheet.ErrorAt(row.Line, "the line %q seems to add up the others, and would become a member; remove or rename it", row.At(0))
		}
		for _, c := range f.columns {
			if sheet.Missing(row.At(c)) {
				return nil, sheet.ErrorAt(row.Line, "this member has no value for %.40q; give it one, or remove the line", t.Headings.At(c))
			}
		}
	}
	return t.Numbers(f.columns...)
}

func appendRows(data []byte, columns [][]float64) []byte {
	for row := range columns[0] {
		for _, column := range columns {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(column[row]))
		}
	}
	return data
}
