package members

import (
	"slices"
	"strings"

	"github.com/pnodegen/pnodegen/internal/format/sheet"
)

// labels head columns that number the rows, and mean nothing to a model.
var labels = []string{"", "member", "id", "index", "row", "run", "sample", "draw", "chain", "iteration", "case", "subject", "no", "no.", "unnamed: 0"}

// named returns the name in a heading, which may have a unit after it. In x(1) or x[1] that is an index.
func named(heading string, check func(string) error) (string, error) {
	err := check(heading)
	if bare, unit := sheet.CutUnit(heading); err != nil && unit != "" && !sheet.IsNumber(unit) && check(bare) == nil {
		return bare, nil
	}
	return heading, err
}

// readHeadings refuses numbers under a name that the model lacks: it may be a slip, and the sweep
// would then leave that value as it is.
func (f *File) readHeadings(t *sheet.Table, check func(string) error) error {
	for c, heading := range t.Headings.Cells {
		switch name, err := named(heading, check); {
		case err == nil && slices.Contains(f.Names, name):
			return sheet.ErrorAt(t.Headings.Line, "two columns are headed %.40q", name)
		case err == nil:
			f.Names, f.columns = append(f.Names, name), append(f.columns, c)
		case slices.Contains(labels, strings.ToLower(heading)) && (heading != "" || c == 0):
		case !slices.ContainsFunc(t.Rows, func(r sheet.Row) bool { return sheet.IsNumber(r.At(c)) }):
			if heading != "" {
				f.Skipped = append(f.Skipped, heading)
			}
		case heading == "":
			return sheet.ErrorAt(t.Headings.Line, "column %d has numbers but no heading; name or remove it", c+1)
		default:
			return sheet.ErrorAt(t.Headings.Line, "%w; rename or remove the column", err)
		}
	}
	if f.columns == nil {
		return sheet.ErrorAt(t.Headings.Line, "no column is headed by a parameter or a state of the model")
	}
	return nil
}

// unusable reports whether a cell holds a value that is no finite number, rather than a unit.
func unusable(cell string) bool {
	return slices.Contains([]string{"na", "nan", "inf", "infinity", "null", "none", "#n/a"}, strings.ToLower(strings.TrimLeft(cell, "+-")))
}

func isTotal(label string) bool {
	return slices.Contains([]string{"total", "totals", "grand total", "sum"}, strings.ToLower(strings.TrimSuffix(label, ":")))
}
