package sheet

import (
	"encoding/csv"
	"strings"

	"github.com/pnodegen/pnodegen/internal/format/textfile"
)

var (
	// A comment starts a line or follows a blank. A spreadsheet's #DIV/0! is no comment.
	comment   = Pattern(`(^|[ \t])#.*`)
	errorCell = Pattern(`^[ \t]?#(N/A|[A-Z/0]+[!?])`)
	numbered  = Pattern(`^[ \t]#\d*[,;\t|"]`) // as in "Mouse #2,0.5"
)

// fence is Markdown's three backquotes, once they are made plain.
const fence = "'''"

// Lines drops comments and empty rows, and makes the characters plain.
func Lines(text string) []Cell {
	var lines []Cell
	for n, line := range records(text) {
		fields := strings.Split(line, "\t")
		for i, f := range fields {
			fields[i] = textfile.Plain(f)
		}
		line = strings.Trim(strings.Join(fields, "\t"), " ")
		if strings.Contains(line, "#") {
			if rest := comment().FindString(line); !errorCell().MatchString(rest) && !numbered().MatchString(rest) {
				line = strings.TrimSuffix(line, rest)
			}
		}
		if strings.Trim(line, " \t,;\"") != "" && !strings.HasPrefix(line, "sep=") && !strings.HasPrefix(line, fence) {
			lines = append(lines, Cell{Line: n, Text: line})
		}
	}
	return lines
}

// Split cuts a line into trimmed entries, minding quotes.
func Split(line string, sep rune) []string {
	var row []string
	switch {
	case sep == 0:
		row = []string{line}
	case strings.Contains(line, `"`):
		r := csv.NewReader(strings.NewReader(line))
		r.Comma, r.LazyQuotes, r.TrimLeadingSpace = sep, true, sep != '\t'
		var err error
		if row, err = r.Read(); err != nil {
			row = []string{line}
		}
	case sep == ' ':
		row = strings.Fields(line)
	default:
		row = strings.Split(line, string(sep))
	}
	for i, s := range row {
		row[i] = strings.Trim(s, " \t\"")
	}
	return row
}
