package gridfile

import (
	"slices"
	"strings"

	"github.com/pnodegen/pnodegen/internal/format/sheet"
)

var (
	timeHeading = sheet.Pattern(`(?i)^(t|times?)( ?[(\[].*|[_/ ](s|ms|sec|min|h))?$`)
	// A spoilt value must not pass for a heading or a comment, or its time would be lost.
	spoiltValue = sheet.Pattern(`(?i)^([-+.$=']*\d|[-+]?(nan?|n/a|null|inf|infinity)$|#(n/a|[a-z/0]+[!?])$)`)
	endsInValue = sheet.Pattern(`(^| )[-+.]*\d[\d.,]*$`)
	unit        = sheet.Pattern(`(?i)^([(\[].*[)\]]|-+|a\.?u\.?|units?|[mμun]?s|m?secs?|seconds|min|minutes|h|hours|d|days|years)$`)
)

// timeCells finds the entries that hold the times.
func timeCells(text string) ([]sheet.Cell, error) {
	lines := sheet.Lines(text)
	if len(lines) == 0 {
		return nil, nil
	}
	sep, err := separator(lines)
	if err != nil {
		return nil, err
	}
	for i, l := range lines[:min(len(lines), 100)] {
		row := sheet.Split(l.Text, sep)
		if col := slices.IndexFunc(row, timeHeading().MatchString); col >= 0 && !slices.ContainsFunc(row, sheet.IsNumber) {
			body := lines[i+1:]
			if len(body) > 0 && isUnits(sheet.Split(body[0].Text, sep), col) {
				body = body[1:]
			}
			// A title such as "Time" may stand above the real headings.
			if len(body) == 0 || !slices.ContainsFunc(sheet.Split(body[0].Text, sep), timeHeading().MatchString) {
				return column(body, sep, col, len(row))
			}
		}
	}
	var above sheet.Cell
	for len(lines) > 0 && isHeading(sheet.Split(lines[0].Text, sep)) {
		above, lines = lines[0], lines[1:]
	}
	if endsInValue().MatchString(above.Text) {
		return nil, sheet.ErrorAt(above.Line, "%.40q may be a title or a time; start a title with #, or head the column with t", above.Text)
	}
	var cells []sheet.Cell
	for _, l := range lines {
		row := slices.DeleteFunc(sheet.Split(l.Text, sep), func(s string) bool { return s == "" })
		if len(lines) == 1 && len(row) > 1 && timeHeading().MatchString(row[0]) {
			row = row[1:]
		}
		if len(lines) > 1 && len(row) > 1 {
			return nil, sheet.ErrorAt(l.Line, "this line has %d entries; keep one column, or head the column of times with t", len(row))
		}
		for _, s := range row {
			cells = append(cells, sheet.Cell{Line: l.Line, Text: s})
		}
	}
	return cells, nil
}

func isHeading(row []string) bool { return !slices.ContainsFunc(row, spoiltValue().MatchString) }

func isUnits(row []string, col int) bool {
	return col < len(row) && unit().MatchString(row[col]) && !slices.ContainsFunc(row, sheet.IsNumber)
}

func column(lines []sheet.Cell, sep rune, col, width int) ([]sheet.Cell, error) {
	cells := make([]sheet.Cell, len(lines))
	for i, l := range lines {
		row := sheet.Split(l.Text, sep)
		if len(row) > width && strings.Join(row[width:], "") != "" {
			return nil, sheet.ErrorAt(l.Line, "this line has more entries than the headings; head every column, and use a decimal point")
		}
		if col >= len(row) || row[col] == "" {
			return nil, sheet.ErrorAt(l.Line, "this line has no time; fill it in or remove the line")
		}
		cells[i] = sheet.Cell{Line: l.Line, Text: row[col]}
	}
	return cells, nil
}
