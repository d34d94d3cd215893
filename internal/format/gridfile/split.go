package gridfile

import (
	"slices"
	"strings"

	"github.com/pnodegen/pnodegen/internal/format/sheet"
)

var commaNumber = sheet.Pattern(`^[-+]?\d+(,\d+)?([eE][-+]?\d+)?$`)

// separator judges by the last line, which is never a title. It returns 0 for a lone column.
func separator(lines []sheet.Cell) (rune, error) {
	last := lines[len(lines)-1].Text
	for _, sep := range "\t;|" {
		if len(sheet.Split(last, sep)) > 1 {
			return sep, nil
		}
	}
	if decimal, err := hasDecimalCommas(lines); decimal || err != nil {
		return 0, err
	}
	if len(sheet.Split(last, ',')) > 1 {
		return ',', nil
	}
	// "1 000" is one number only if some line shows that there is one column.
	oneWord := func(l sheet.Cell) bool {
		return len(sheet.Split(l.Text, ' ')) == 1 && sheet.IsNumber(strings.Trim(l.Text, `"`))
	}
	if len(sheet.Split(last, ' ')) > 1 && !slices.ContainsFunc(lines, oneWord) {
		return ' ', nil
	}
	return 0, nil
}

// hasDecimalCommas tells one column of numbers such as 0,5 from two columns of whole numbers.
func hasDecimalCommas(lines []sheet.Cell) (bool, error) {
	heading := 0
	for len(lines) > 0 && isHeading(sheet.Split(lines[0].Text, ',')) {
		heading, lines = len(sheet.Split(lines[0].Text, ',')), lines[1:]
	}
	sure, previous := heading == 1, ""
	for _, l := range lines {
		if heading > 1 || !strings.Contains(l.Text, ",") && !sheet.IsNumber(l.Text) || strings.Contains(l.Text, ",") && !commaNumber().MatchString(l.Text) {
			return false, nil
		}
		// Neither times nor row numbers repeat, and every row of a table has its comma.
		whole, _, found := strings.Cut(l.Text, ",")
		sure, previous = sure || !found || whole == previous, whole
	}
	if len(lines) > 1 && !sure {
		return false, sheet.ErrorAt(lines[0].Line, "%q may be one number or two; use a decimal point, or add a line of headings with t in it", lines[0].Text)
	}
	return len(lines) > 0 && sure, nil
}
