package sheet

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/pnodegen/pnodegen/internal/format/textfile"
)

// The limits of a table.
const (
	MaxTableBytes = 64 << 20
	MaxColumns    = 10_000
	MaxCells      = 20_000_000
)

// ErrNoHeadings says that no line names a column that the caller knows.
var ErrNoHeadings = errors.New("no line of headings")

// Table is rows of text under a line of headings.
type Table struct {
	Headings Row
	Units    Row // the line below the headings, if it holds no numbers
	Rows     []Row
}

// Row is the entries of one line.
type Row struct {
	Line  int
	Cells []string
}

// At returns the entry of a column, which is empty if the row ends before it.
func (r Row) At(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// ReadTable is ParseTable for the file at path, whose name it puts before an error.
func ReadTable(path string, known func(heading string) bool) (*Table, error) {
	src, err := textfile.Read(path, MaxTableBytes)
	if err != nil {
		return nil, err
	}
	t, err := ParseTable(src, known)
	return t, Located(path, err)
}

// ParseTable finds the line with the most known headings, and returns the rows below it, of which
// there is at least one. It leaves out titles, comments, units and repeats of the headings. If no
// heading is known it goes by the shape of the lines, so that the caller can name the strangers.
func ParseTable(src []byte, known func(heading string) bool) (*Table, error) {
	text, err := Decode(src, MaxTableBytes)
	if err != nil {
		return nil, err
	}
	lines := Lines(text)
	if len(lines) == 0 {
		return nil, errors.New("the file is empty")
	}
	at, sep := findHeadings(lines, known)
	if at < 0 {
		if commented := withCommentedHeadings(text, lines); commented != nil {
			if at, sep = findHeadings(commented, known); at >= 0 {
				lines = commented
			}
		}
	}
	if at < 0 {
		at, sep = findHeadings(lines, func(h string) bool { return h != "" && !dated(h) && !Missing(h) })
	}
	if at < 0 {
		return nil, ErrorAt(lines[0].Line, "%w stands above %.40q; add one that names the columns", ErrNoHeadings, lines[0].Text)
	}
	t := &Table{Headings: Row{lines[at].Line, splitHeadings(lines[at].Text, sep)}}
	if width := len(t.Headings.Cells); width > MaxColumns || width*(len(lines)-at) > MaxCells {
		return nil, ErrorAt(t.Headings.Line, "a table may have %d columns and %d cells", MaxColumns, MaxCells)
	}
	return t, t.fill(lines[at+1:], sep)
}

func (t *Table) fill(lines []Cell, sep rune) error {
	for i, l := range lines {
		row := Row{l.Line, Split(l.Text, sep)}
		switch {
		case slices.Equal(row.Cells, t.Headings.Cells) || strings.Trim(l.Text, "-=+|: \t") == "" && strings.Count(l.Text, "--")+strings.Count(l.Text, "==") > 0:
		case i < 3 && t.Rows == nil && !slices.ContainsFunc(row.Cells, func(s string) bool { return IsNumber(s) || dated(s) }):
			if t.Units.Cells == nil {
				t.Units = row
			}
		default:
			t.Rows = append(t.Rows, row)
		}
	}
	if t.Rows == nil {
		return ErrorAt(t.Headings.Line, "no numbers stand below these headings")
	}
	if sep != ',' && t.numbersItsRows() {
		t.Headings.Cells = slices.Insert(t.Headings.Cells, 0, "")
	}
	width := len(t.Headings.Cells)
	for _, row := range t.Rows {
		switch n := len(row.Cells); {
		case n > width && strings.Join(row.Cells[width:], "") != "" && !IsProse(row):
			return ErrorAt(row.Line, "this line has %d entries under %d headings; head every column, and use a decimal point", n, width)
		case n < width && sep == ' ' && !IsProse(row):
			return ErrorAt(row.Line, "this line has %d entries under %d headings, and blanks do not show which is missing; write NA for it", n, width)
		}
	}
	return nil
}

// numbersItsRows recognises R's tables, whose first column has no heading and counts from 1.
func (t *Table) numbersItsRows() bool {
	for i, row := range t.Rows {
		if len(row.Cells) != len(t.Headings.Cells)+1 || row.Cells[0] != strconv.Itoa(i+1) || row.Cells[len(row.Cells)-1] == "" {
			return false
		}
	}
	return true
}

// IsProse reports whether a row is a remark, such as a source below the table: it starts with a
// word of text and holds no number.
func IsProse(row Row) bool {
	first := row.At(0)
	return first != "" && !Missing(first) && (first[0] < '0' || first[0] > '9') && !slices.ContainsFunc(row.Cells, IsNumber)
}
