package sheet

import (
	"regexp"
	"strconv"
	"strings"
)

// Notation is a way to write numbers.
type Notation struct {
	mark    string
	grouped func() *regexp.Regexp // a number with marks between its thousands
	strip   *strings.Replacer
}

// The two notations. Either may group thousands by blanks, apostrophes or the other mark.
var (
	PointDecimal = newNotation(".", ",")
	CommaDecimal = newNotation(",", ".")
)

func newNotation(mark, group string) Notation {
	return Notation{
		mark:    mark,
		grouped: Pattern(`^[-+]?[1-9]\d{0,2}([` + group + ` ']\d{3})+([` + mark + `]\d*)?$`),
		strip:   strings.NewReplacer(group, "", " ", "", "'", ""),
	}
}

// Number reads one finite number.
func (n Notation) Number(s string) (float64, bool) {
	foreign := func(r rune) bool {
		return (r < '0' || r > '9') && !strings.ContainsRune("+-eE", r) && r != rune(n.mark[0])
	}
	if strings.ContainsFunc(s, foreign) {
		if !n.grouped().MatchString(s) {
			return 0, false
		}
		s = n.strip.Replace(s)
	}
	v, err := strconv.ParseFloat(strings.Replace(s, n.mark, ".", 1), 64)
	return v, err == nil
}

// Numbers returns the values up to the first cell that is no number.
func (n Notation) Numbers(cells []Cell) ([]float64, error) {
	values := make([]float64, 0, len(cells))
	for _, c := range cells {
		v, ok := n.Number(c.Text)
		if !ok {
			return values, ErrorAt(c.Line, "%.40q is not a number; write it as in 0.25 or 1e-3, or remove the line", c.Text)
		}
		values = append(values, v)
	}
	return values, nil
}

// IsNumber reports whether s is a number in either notation.
func IsNumber(s string) bool {
	if _, ok := PointDecimal.Number(s); ok {
		return true
	}
	_, ok := CommaDecimal.Number(s)
	return ok
}

// InEitherNotation reads the cells with the decimal mark that fits them all.
func InEitherNotation(cells []Cell, read func(Notation, []Cell) ([]float64, error)) ([]float64, error) {
	values, err := read(PointDecimal, cells)
	for _, c := range cells {
		if !strings.Contains(c.Text, ",") {
			continue
		}
		// The comma is a decimal mark or groups thousands. Only one may fit.
		other, otherErr := read(CommaDecimal, cells)
		switch {
		case err == nil && otherErr == nil:
			return nil, ErrorAt(c.Line, "the comma in %q may mark decimals or thousands; save the numbers with a decimal point and no grouping", c.Text)
		case err != nil && (otherErr == nil || len(other) > len(values)):
			values, err = other, otherErr
		}
		break
	}
	return values, err
}
