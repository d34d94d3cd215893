package petab

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pnodegen/pnodegen/internal/base/suggest"
	"github.com/pnodegen/pnodegen/internal/format/sheet"
)

var identifier = sheet.Pattern(`^[A-Za-z_]\w*$`)

// row is one line of a table, with its place.
type row struct {
	*table
	line  int
	cells []string
}

// text returns a cell, which is empty if it is absent or NaN.
func (r row) text(column string) string {
	i, ok := r.column[column]
	if !ok || i >= len(r.cells) || slices.Contains([]string{"NaN", "nan", "NAN", "N/A", "#N/A"}, r.cells[i]) {
		return ""
	}
	return r.cells[i]
}

func (r row) errorf(format string, args ...any) error {
	return sheet.Located(r.path, sheet.ErrorAt(r.line, format, args...))
}

// number returns NaN for an empty cell.
func (r row) number(column string) (float64, error) {
	v, ok := parseNumber(r.text(column))
	if !ok && r.text(column) != "" && r.text(column) != "NA" {
		return v, r.errorf("%.40q under %s is not a number; write it as in 0.25 or 1e-3", r.text(column), column)
	}
	return v, nil
}

func parseNumber(text string) (float64, bool) {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(v) || strings.ContainsAny(text, "xX_") {
		return math.NaN(), false
	}
	return v, true
}

// id returns a cell that names what its row defines, and that no earlier row has.
func id[T any](r row, column string, seen map[string]T) (string, error) {
	name := r.text(column)
	if _, again := seen[name]; again {
		return "", r.errorf("%s is defined twice", name)
	}
	if !identifier().MatchString(name) && (column != "conditionId" || name == "") {
		return "", r.errorf("%.40q under %s is not an id of letters, digits and underscores", name, column)
	}
	return name, nil
}

// choose returns the meaning of a word. The empty one is the default, if there is one.
func choose[T any](r row, column string, meanings map[string]T) (T, error) {
	v, ok := meanings[r.text(column)]
	if !ok {
		words := slices.DeleteFunc(slices.Sorted(maps.Keys(meanings)), func(w string) bool { return w == "" })
		return v, r.errorf("%.40q under %s is not one of %s", r.text(column), column, strings.Join(words, ", "))
	}
	return v, nil
}

// unknown words the failure to find a name among those of a table.
func unknown[T any](r row, kind, name string, among map[string]T) error {
	if near, ok := suggest.Closest(name, slices.Sorted(maps.Keys(among))); ok {
		return r.errorf("the table of %ss has no %.60q; did you mean %s?", kind, name, near)
	}
	return r.errorf("the table of %ss has no %.60q", kind, name)
}
