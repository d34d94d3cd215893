package members

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/format/sheet"
)

// readLarge reads the pieces after the first, whose table and numbers it is given, into a spool.
func (f *File) readLarge(first *sheet.Table, numbers []byte) (err error) {
	text, _ := sheet.Decode(f.piece, len(f.piece)) // it gave the table
	sep, err := separator(text, first.Rows[len(first.Rows)-1])
	if err != nil {
		return err
	}
	if f.spool, err = newSpool(len(f.columns)); err != nil {
		return err
	}
	sum, lines := sha256.New(), strings.Count(text, "\n")
	for out := io.MultiWriter(sum, f.spool); ; {
		if _, err := out.Write(numbers); err != nil {
			return err
		}
		if f.ended {
			f.Rows, f.Sum = f.spool.design(), sum.Sum(nil)
			return nil
		}
		if err := f.advance(); err != nil {
			return err
		}
		count, plain := bytes.Count(f.piece, []byte("\n")), false
		if numbers, plain = f.plainRows(numbers[:0], byte(sep), len(first.Headings.Cells)); !plain {
			if numbers, count, err = f.anyRows(numbers[:0], first.Headings, sep, lines); err != nil {
				return err
			}
		}
		lines += count
	}
}

// separator finds what cut a row of the text into its cells.
func separator(text string, row sheet.Row) (rune, error) {
	lines := sheet.Lines(text)
	if i := slices.IndexFunc(lines, func(l sheet.Cell) bool { return l.Line == row.Line }); i >= 0 {
		for _, sep := range "\t;|, " {
			if slices.Equal(sheet.Split(lines[i].Text, sep), row.Cells) {
				return sep, nil
			}
		}
	}
	return 0, sheet.ErrorAt(row.Line, "cannot tell what separates these entries; save the table as CSV")
}

// plainRows is the quick way through a piece that a program wrote: every line has all its cells, and
// the wanted ones hold bare numbers. It reports whether that is so.
func (f *File) plainRows(data []byte, sep byte, width int) ([]byte, bool) {
	if bytes.ContainsAny(f.piece, `"#%_xX`) {
		return data, false
	}
	for line := range strings.Lines(string(f.piece)) {
		line = strings.TrimRight(line, "\r\n")
		wanted := f.columns
		for c := range width {
			cell, rest, more := strings.Cut(line, string(rune(sep)))
			if line = rest; more != (c < width-1) || cell == "" {
				return data, false
			}
			if len(wanted) > 0 && wanted[0] == c {
				v, err := strconv.ParseFloat(cell, 64)
				if err != nil || !fault.Finite(v) {
					return data, false
				}
				data, wanted = binary.LittleEndian.AppendUint64(data, math.Float64bits(v)), wanted[1:]
			}
		}
	}
	return data, true
}

// anyRows reads a piece that stands below so many lines, and counts its own.
func (f *File) anyRows(data []byte, headings sheet.Row, sep rune, above int) (_ []byte, lines int, err error) {
	text, err := sheet.Decode(f.piece, len(f.piece))
	if err != nil {
		return nil, 0, err
	}
	t, width := &sheet.Table{Headings: headings}, len(headings.Cells)
	for _, l := range sheet.Lines(text) {
		row := sheet.Row{Line: above + l.Line, Cells: sheet.Split(l.Text, sep)}
		switch n := len(row.Cells); {
		case slices.Equal(row.Cells, headings.Cells):
		case n > width && strings.Join(row.Cells[width:], "") != "" || n < width && sep == ' ':
			return nil, 0, sheet.ErrorAt(row.Line, "this line has %d entries under %d headings", n, width)
		default:
			t.Rows = append(t.Rows, row)
		}
	}
	columns, err := f.numbers(t)
	if err != nil {
		return nil, 0, err
	}
	return appendRows(data, columns), strings.Count(text, "\n"), nil
}
