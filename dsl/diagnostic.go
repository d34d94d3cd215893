package dsl

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// Diagnostics is the error that Parse returns: all that is wrong, in the order of the file.
type Diagnostics []Diagnostic

// Error prints every diagnostic.
func (list Diagnostics) Error() string {
	parts := make([]string, len(list))
	for i, d := range list {
		parts[i] = d.String()
	}
	return strings.Join(parts, "\n")
}

func (list Diagnostics) sorted() Diagnostics {
	slices.SortStableFunc(list, func(a, b Diagnostic) int {
		return cmp.Or(a.Pos.Line-b.Pos.Line, a.Pos.Col-b.Pos.Col)
	})
	return list
}

// Error is the same as String.
func (d Diagnostic) Error() string { return d.String() }

// String prints "file:line:col: message", then the line with a caret, then the remedy.
func (d Diagnostic) String() string {
	s := fmt.Sprintf("%s:%d:%d: %s", d.File, d.Pos.Line, d.Pos.Col, d.Message)
	if strings.TrimSpace(d.Source) != "" {
		s += excerpt(d.Source, d.Pos.Col)
	}
	if d.Remedy != "" {
		s += "\n  " + d.Remedy
	}
	return s
}

// excerpt shows the part of a line around a column, without anything a terminal would obey.
func excerpt(source string, col int) string {
	const reach = 70
	line := []rune(source)
	at := min(max(col-1, 0), len(line))
	if len(line) > at+reach {
		line = append(line[:at+reach], []rune("...")...)
	}
	if at > reach {
		line, at = append([]rune("..."), line[at-reach:]...), reach+3
	}
	var pad []rune
	for i, r := range line {
		if r != '\t' && !unicode.IsPrint(r) {
			line[i] = ' '
		}
		switch {
		case i >= at, unicode.IsMark(r):
		case r == '\t':
			pad = append(pad, r)
		default:
			pad = append(pad, ' ')
		}
	}
	return "\n    " + string(line) + "\n    " + string(pad) + "^"
}
