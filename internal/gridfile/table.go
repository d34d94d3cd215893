package gridfile

import (
	"encoding/csv"
	"regexp"
	"slices"
	"strings"

	"github.com/pnodegen/pnodegen/internal/textfile"
)

var (
	timeHeading = regexp.MustCompile(`(?i)^(t|times?)( ?[(\[].*|[_/ ](s|ms|sec|min|h))?$`)
	// A spoilt value must not pass for a heading or a comment, or its time would be lost.
	spoiltValue = regexp.MustCompile(`(?i)^([-+.$=']*\d|[-+]?(nan?|inf|infinity)$|#(n/a|[a-z/0]+[!?])$)`)
	commaNumber = regexp.MustCompile(`^[-+]?\d+(,\d+)?([eE][-+]?\d+)?$`)
)

// timeCells finds the entries that hold the times.
func timeCells(text string) ([]cell, error) {
	lines := contentLines(text)
	if len(lines) == 0 {
		return nil, nil
	}
	sep, err := separator(lines)
	if err != nil {
		return nil, err
	}
	for i, l := range lines[:min(len(lines), 100)] {
		row := split(l.text, sep)
		if col := slices.IndexFunc(row, timeHeading.MatchString); col >= 0 && !slices.ContainsFunc(row, isNumber) {
			if i+1 == len(lines) || slices.ContainsFunc(split(lines[i+1].text, sep), isNumber) {
				return column(lines[i+1:], sep, col, len(row))
			}
		}
	}
	for len(lines) > 0 && isHeading(split(lines[0].text, sep)) {
		lines = lines[1:]
	}
	var cells []cell
	for _, l := range lines {
		row := slices.DeleteFunc(split(l.text, sep), func(s string) bool { return s == "" })
		if len(lines) == 1 && len(row) > 1 && timeHeading.MatchString(row[0]) {
			row = row[1:]
		}
		if len(lines) > 1 && len(row) > 1 {
			return nil, errorAt(l.line, "this line has %d entries; keep one column, or head the column of times with t", len(row))
		}
		for _, s := range row {
			cells = append(cells, cell{l.line, s})
		}
	}
	return cells, nil
}

func isHeading(row []string) bool { return !slices.ContainsFunc(row, spoiltValue.MatchString) }

func column(lines []cell, sep rune, col, width int) ([]cell, error) {
	cells := make([]cell, len(lines))
	for i, l := range lines {
		row := split(l.text, sep)
		if len(row) > width && strings.Join(row[width:], "") != "" {
			return nil, errorAt(l.line, "this line has more entries than the headings; head every column, and use a decimal point")
		}
		if col >= len(row) || row[col] == "" {
			return nil, errorAt(l.line, "this line has no time; fill it in or remove the line")
		}
		cells[i] = cell{l.line, row[col]}
	}
	return cells, nil
}

// contentLines drops comments and empty rows, and makes the characters plain.
func contentLines(text string) []cell {
	var lines []cell
	n := 0
	for line := range strings.SplitSeq(text, "\n") {
		n++
		fields := strings.Split(line, "\t")
		for i, f := range fields {
			fields[i] = textfile.Plain(f)
		}
		line = strings.Trim(strings.Join(fields, "\t"), " ")
		if before, _, found := strings.Cut(line, "#"); found && !spoiltValue.MatchString(strings.Trim(line[len(before):], "\",;\t")) {
			if before == "" || strings.HasSuffix(before, " ") || strings.HasSuffix(before, "\t") {
				line = strings.TrimSpace(before)
			}
		}
		if strings.Trim(line, " \t,;\"") != "" && !strings.HasPrefix(line, "sep=") {
			lines = append(lines, cell{n, line})
		}
	}
	return lines
}

// separator judges by the last line, which is never a title. It returns 0 for a lone column.
func separator(lines []cell) (rune, error) {
	last := lines[len(lines)-1].text
	for _, sep := range "\t;|" {
		if len(split(last, sep)) > 1 {
			return sep, nil
		}
	}
	if decimal, err := hasDecimalCommas(lines); decimal || err != nil {
		return 0, err
	}
	if len(split(last, ',')) > 1 {
		return ',', nil
	}
	// "1 000" is one number only if some line shows that there is one column.
	oneWord := func(l cell) bool { return len(split(l.text, ' ')) == 1 && isNumber(strings.Trim(l.text, `"`)) }
	if len(split(last, ' ')) > 1 && !slices.ContainsFunc(lines, oneWord) {
		return ' ', nil
	}
	return 0, nil
}

// hasDecimalCommas tells one column of numbers such as 0,5 from two columns of whole numbers.
func hasDecimalCommas(lines []cell) (bool, error) {
	heading := 0
	for len(lines) > 0 && isHeading(split(lines[0].text, ',')) {
		heading, lines = len(split(lines[0].text, ',')), lines[1:]
	}
	sure, previous := heading == 1, ""
	for _, l := range lines {
		if heading > 1 || !strings.Contains(l.text, ",") && !isNumber(l.text) || strings.Contains(l.text, ",") && !commaNumber.MatchString(l.text) {
			return false, nil
		}
		// Neither times nor row numbers repeat, and every row of a table has its comma.
		whole, _, found := strings.Cut(l.text, ",")
		sure, previous = sure || !found || whole == previous, whole
	}
	if len(lines) > 1 && !sure {
		return false, errorAt(lines[0].line, "%q may be one number or two; use a decimal point, or add a line of headings with t in it", lines[0].text)
	}
	return len(lines) > 0 && sure, nil
}

// split cuts a line into trimmed entries, minding quotes.
func split(line string, sep rune) []string {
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
