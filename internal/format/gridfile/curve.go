package gridfile

import (
	"errors"
	"slices"
	"strings"

	"github.com/pnodegen/pnodegen/internal/format/sheet"
	"github.com/pnodegen/pnodegen/internal/format/textfile"
)

// MaxCurveBytes leaves room for a million rows at full precision.
const MaxCurveBytes = 64 << 20

// ReadCurve returns a function's rows from the file at path. The argument is the column headed t
// or time, or else the first. The value is the column headed name, or else the only other one.
// The arguments come back ascending, and one that stands twice marks a jump.
func ReadCurve(path, name string) (x, y []float64, err error) {
	src, err := textfile.Read(path, MaxCurveBytes)
	if err != nil {
		return nil, nil, err
	}
	x, y, err = parseCurve(src, name)
	return x, y, sheet.Located(path, err)
}

func parseCurve(src []byte, name string) (x, y []float64, err error) {
	text, err := sheet.Decode(src, MaxCurveBytes)
	if err != nil {
		return nil, nil, err
	}
	cells, err := curveCells(sheet.Lines(text), name)
	if err != nil {
		return nil, nil, err
	}
	values, err := sheet.InEitherNotation(cells, sheet.Notation.Numbers)
	if err != nil {
		return nil, nil, err
	}
	falls := values[0] > values[len(values)-2]
	for i := range len(values) / 2 {
		x, y = append(x, values[2*i]), append(y, values[2*i+1])
		switch c := cells[2*i]; {
		case i > 0 && x[i] != x[i-1] && x[i] < x[i-1] != falls:
			return nil, nil, sheet.ErrorAt(c.Line, "%s is out of order after %s; sort the rows", c.Text, cells[2*i-2].Text)
		case i > 1 && x[i] == x[i-2]:
			return nil, nil, sheet.ErrorAt(c.Line, "%s stands three times; twice makes a jump, so remove the row between", c.Text)
		}
	}
	if falls {
		slices.Reverse(x)
		slices.Reverse(y)
	}
	return x, y, nil
}

// curveCells returns the argument and the value of each row in turn. A row with no value is a
// gap in the measurements, and is left out.
func curveCells(lines []sheet.Cell, name string) (cells []sheet.Cell, err error) {
	empty := errors.New("the file holds no values; write a time and a value on each line")
	if len(lines) == 0 {
		return nil, empty
	}
	seps := []rune("\t;|, ")
	i := slices.IndexFunc(seps, func(sep rune) bool { return len(sheet.Split(lines[len(lines)-1].Text, sep)) > 1 })
	if i < 0 {
		return nil, sheet.ErrorAt(lines[len(lines)-1].Line, "this line has one entry; a table needs a time and a value")
	}
	sep := seps[i]
	var headings []string
	for ; len(lines) > 0; lines = lines[1:] {
		row := sheet.Split(lines[0].Text, sep)
		if !isHeading(row) && !namesTime(row) {
			break
		}
		if len(row) > 1 && (headings == nil || slices.ContainsFunc(row, timeHeading().MatchString) || headed(row, name) >= 0) {
			headings = row
		}
	}
	if len(lines) == 0 {
		return nil, empty
	}
	first := sheet.Split(lines[0].Text, sep)
	if sep == ' ' && len(headings) > len(first) { // the units stand apart
		headings = slices.DeleteFunc(headings, func(h string) bool { return strings.IndexAny(h, "([") == 0 })
	}
	arg, value, err := curveColumns(headings, first, name)
	if err != nil {
		return nil, sheet.ErrorAt(lines[0].Line, "%v", err)
	}
	for _, l := range lines {
		row := sheet.Split(l.Text, sep)
		switch width := max(len(headings), len(first)); {
		case len(row) > width && strings.Join(row[width:], "") != "":
			return nil, sheet.ErrorAt(l.Line, "this line has more entries than those above; use a decimal point")
		case arg >= len(row) || row[arg] == "":
			return nil, sheet.ErrorAt(l.Line, "this line has no time; fill it in or remove the line")
		case value >= len(row):
			return nil, sheet.ErrorAt(l.Line, "this line has no value; fill it in or remove the line")
		case row[value] != "":
			cells = append(cells, sheet.Cell{Line: l.Line, Text: row[arg]}, sheet.Cell{Line: l.Line, Text: row[value]})
		}
	}
	if cells == nil {
		return nil, empty
	}
	return cells, nil
}

// namesTime reports headings of which some start with a digit, as in "t,5-HT".
func namesTime(row []string) bool {
	return len(row) > 1 && slices.ContainsFunc(row, timeHeading().MatchString) && !slices.ContainsFunc(row, sheet.IsNumber)
}

// headed finds a heading in any letter case, with or without its unit.
func headed(headings []string, name string) int {
	if i := slices.Index(headings, name); i >= 0 {
		return i
	}
	return slices.IndexFunc(headings, func(h string) bool {
		return strings.EqualFold(strings.TrimSpace(h[:strings.IndexAny(h+"(", "([")]), name)
	})
}

func curveColumns(headings, first []string, name string) (arg, value int, err error) {
	var filled []int // a column with no heading above it holds row numbers, or nothing
	for i := range max(len(headings), len(first)) {
		if i < len(headings) && headings[i] != "" || i >= len(headings) && first[i] != "" {
			filled = append(filled, i)
		}
	}
	if len(filled) == 1 && len(first) == 2 {
		return 0, 1, nil
	}
	arg, value = slices.IndexFunc(headings, timeHeading().MatchString), headed(headings, name)
	others := slices.DeleteFunc(filled, func(i int) bool { return i == arg || i == value })
	if arg < 0 && len(others) > 0 {
		arg, others = others[0], others[1:]
	}
	if value < 0 && len(others) == 1 {
		value = others[0]
	}
	if arg < 0 || value < 0 || arg == value || headings != nil && len(first) > len(headings) && first[len(headings)] != "" {
		return 0, 0, errors.New("cannot tell which column holds the values; keep two columns, or head them with t and " + name)
	}
	return arg, value, nil
}
