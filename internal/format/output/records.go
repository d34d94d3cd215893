package output

import (
	"encoding/csv"
	"encoding/json"
	"strings"

	"github.com/pnodegen/pnodegen/internal/base/fault"
)

// Records is the punctuation of a table whose rows are printed apart from each other: CSV, or a
// JSON array with an object for each row.
type Records struct {
	// Head and Tail stand before and after all rows.
	Head, Tail string

	json   bool
	before []string // each cell
}

// NewRecords lays out a table with these headings.
func NewRecords(headings []string, asJSON bool) Records {
	if !asJSON {
		var head strings.Builder
		_ = csv.NewWriter(&head).WriteAll([][]string{headings}) // a builder cannot fail
		return Records{Head: head.String()}
	}
	r := Records{Head: "[", Tail: "\n]\n", json: true}
	for _, heading := range headings {
		r.before = append(r.before, ","+string(r.word(nil, heading))+":")
	}
	r.before[0] = "\n{" + r.before[0][1:]
	return r
}

// open starts a row, up to the value of its first cell.
func (r *Records) open(text []byte, first bool) []byte {
	if !r.json {
		return text
	}
	if !first {
		text = append(text, ',')
	}
	return append(text, r.before[0]...)
}

// cell starts a later cell.
func (r *Records) cell(text []byte, column int) []byte {
	if r.json {
		return append(text, r.before[column]...)
	}
	return append(text, ',')
}

func (r *Records) close(text []byte) []byte {
	if r.json {
		return append(text, '}')
	}
	return append(text, '\n')
}

// number leaves out a value that is not finite.
func (r *Records) number(text []byte, v float64) []byte {
	switch {
	case fault.Finite(v):
		return number(text, v)
	case r.json:
		return append(text, "null"...)
	}
	return text
}

// word prints text that is not empty. In CSV it gives up commas and quotes rather than be quoted,
// since cut, awk and NumPy do not know quoting.
func (r *Records) word(text []byte, word string) []byte {
	if r.json {
		quoted, _ := json.Marshal(word) // a string cannot fail
		return append(text, quoted...)
	}
	return append(text, strings.Map(func(c rune) rune {
		switch c {
		case ',':
			return -1
		case '"':
			return '\''
		case '\n', '\r':
			return ' '
		}
		return c
	}, inert(word))...)
}
