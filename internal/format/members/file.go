package members

import (
	"crypto/sha256"
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"github.com/pnodegen/pnodegen/internal/ensemble/design"
	"github.com/pnodegen/pnodegen/internal/format/sheet"
)

// File is a table with a member in each row.
type File struct {
	Names []string
	Rows  design.Design
	// Sum is the SHA-256 of the numbers, row after row.
	Sum []byte
	// Skipped lists the headings of the columns that only label the rows.
	Skipped []string
}

// labels head columns of numbers that count rows and mean nothing to a model.
var labels = []string{"", "member", "id", "index", "row", "run", "sample", "draw", "chain", "iteration", "case", "subject", "no", "no.", "#", "unnamed: 0"}

// Read reads the file at path. Check returns why a name cannot be varied, or nil.
func Read(path string, check func(name string) error) (*File, error) {
	t, err := sheet.ReadTable(path, func(heading string) bool { _, err := named(heading, check); return err == nil })
	if err != nil {
		return nil, err
	}
	f, err := fromTable(t, check)
	return f, sheet.Located(path, err)
}

// named returns the name in a heading, which may have a unit after it.
func named(heading string, check func(string) error) (string, error) {
	err := check(heading)
	if bare, unit := sheet.CutUnit(heading); err != nil && unit != "" && check(bare) == nil {
		return bare, nil
	}
	return heading, err
}

func fromTable(t *sheet.Table, check func(string) error) (*File, error) {
	t.Rows = slices.DeleteFunc(t.Rows, func(r sheet.Row) bool {
		return sheet.IsProse(r) && strings.Join(r.Cells[1:], "") == "" && len(t.Headings.Cells) > 1
	})
	f, columns, err := readHeadings(t, check)
	if err != nil {
		return nil, err
	}
	numbers, err := readNumbers(t, columns)
	if err != nil {
		return nil, err
	}
	f.Rows = design.Table(numbers...)
	sum := sha256.New()
	sum.Write(appendRows(nil, numbers))
	f.Sum = sum.Sum(nil)
	return f, nil
}

// readHeadings refuses numbers under a name that the model lacks: it may be a slip, and the sweep
// would then leave that value as it is.
func readHeadings(t *sheet.Table, check func(string) error) (f *File, columns []int, err error) {
	f = new(File)
	for c, heading := range t.Headings.Cells {
		name, err := named(heading, check)
		switch {
		case err == nil && slices.Contains(f.Names, name):
			return nil, nil, sheet.ErrorAt(t.Headings.Line, "two columns are headed %.40q", name)
		case err == nil:
			f.Names, columns = append(f.Names, name), append(columns, c)
		case slices.Contains(labels, strings.ToLower(heading)):
		case slices.ContainsFunc(t.Rows, func(r sheet.Row) bool { return sheet.IsNumber(r.At(c)) }):
			return nil, nil, sheet.ErrorAt(t.Headings.Line, "%w; rename or remove the column", err)
		default:
			f.Skipped = append(f.Skipped, heading)
		}
	}
	if columns == nil {
		return nil, nil, sheet.ErrorAt(t.Headings.Line, "no column is headed by a parameter or a state of the model")
	}
	return f, columns, nil
}

func readNumbers(t *sheet.Table, columns []int) ([][]float64, error) {
	for _, row := range t.Rows {
		for _, c := range columns {
			if sheet.Missing(row.At(c)) {
				return nil, sheet.ErrorAt(row.Line, "this member has no value for %.40q; give it one, or remove the line", t.Headings.At(c))
			}
		}
	}
	return t.Numbers(columns...)
}

func appendRows(data []byte, columns [][]float64) []byte {
	for row := range columns[0] {
		for _, column := range columns {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(column[row]))
		}
	}
	return data
}
