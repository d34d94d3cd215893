package sheet

import (
	"iter"
	"strings"
)

// records yields each line with its number. A line break in a quoted cell, which a spreadsheet
// writes for a heading or a note of two lines, becomes a blank.
func records(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for n := 1; text != ""; {
			end := recordLength(text)
			record := text[:end]
			if !yield(n, strings.ReplaceAll(record, "\n", " ")) {
				return
			}
			n, text = n+1+strings.Count(record, "\n"), text[min(end+1, len(text)):]
		}
	}
}

func recordLength(text string) int {
	for i := 0; i < len(text); i++ {
		switch startsCell := i == 0 || strings.IndexByte(" \t,;|", text[i-1]) >= 0; {
		case text[i] == '\n':
			return i
		case text[i] == '#' && (i == 0 || text[i-1] == ' '): // a comment's quotes need not pair up
			line, _, _ := strings.Cut(text[i:], "\n")
			return i + len(line)
		case text[i] == '"' && startsCell:
			i += quotedLength(text[i+1:])
		}
	}
	return len(text)
}

// quotedLength measures up to and with the quote that ends a cell. It is 0 if the next quote
// ends none, so that a stray one swallows no rows.
func quotedLength(text string) int {
	const longest = 32 << 10 // what a spreadsheet allows in a cell
	for i := 0; i < min(len(text), longest); i++ {
		switch {
		case text[i] != '"':
		case strings.HasPrefix(text[i:], `""`):
			i++
		case i+1 == len(text) || strings.IndexByte(" \t,;|\n", text[i+1]) >= 0:
			return i + 1
		default:
			return 0
		}
	}
	return 0
}
