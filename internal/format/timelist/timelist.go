package timelist

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/format/textfile"
)

// Number reads a finite number, which may have been pasted with a typographic minus.
func Number(text string) (float64, error) {
	v, err := strconv.ParseFloat(strings.TrimSpace(textfile.Plain(text)), 64)
	if err != nil || !fault.Finite(v) {
		return 0, fmt.Errorf("%q is not a finite number", text)
	}
	return v, nil
}

// Parse reads at most limit times: numbers and ranges start:step:end, between commas or spaces.
func Parse(text string, limit int) ([]float64, error) {
	list, err := ParseList(text)
	switch {
	case err != nil:
		return nil, err
	case list.Len() == 0:
		return nil, errors.New("no times are given; write a list such as 0,1,2.5, or start:step:end")
	case list.Len() > int64(limit):
		return nil, fmt.Errorf("%.60s makes %.3g times, and at most %d fit in memory", text, float64(list.Len()), limit)
	}
	times := make([]float64, list.Len())
	for k := range times {
		times[k] = list.At(int64(k))
	}
	return times, nil
}

// List is numbers and ranges that are not written out.
type List struct {
	starts []int64 // of each item, and then the length
	items  []func(k float64) float64
}

// ParseList reads what Parse does, of any length.
func ParseList(text string) (List, error) {
	parts := strings.Split(textfile.Plain(text), ":")
	for i := range parts {
		parts[i] = strings.TrimSpace(parts[i])
	}
	l := List{starts: []int64{0}}
	for item := range strings.FieldsFuncSeq(strings.Join(parts, ":"), func(r rune) bool { return r == ',' || unicode.IsSpace(r) }) {
		p, err := parseItem(item)
		if err != nil {
			return l, err
		}
		if !(float64(l.Len())+p.steps < 1<<53) {
			return l, fmt.Errorf("%s makes more than 2^53 numbers", item)
		}
		l.starts, l.items = append(l.starts, l.Len()+int64(p.steps)+1), append(l.items, p.counter())
	}
	return l, nil
}

// Len counts the numbers.
func (l List) Len() int64 { return l.starts[len(l.items)] }

// At returns number k.
func (l List) At(k int64) float64 {
	next, _ := slices.BinarySearch(l.starts, k+1)
	return l.items[next-1](float64(k - l.starts[next-1]))
}

func parseItem(item string) (progression, error) {
	fields := strings.Split(item, ":")
	if len(fields) != 1 && len(fields) != 3 {
		return progression{}, fmt.Errorf("%q is not a range; write start:step:end, such as 0:0.1:5", item)
	}
	var v [3]float64
	for i, field := range fields {
		var err error
		if v[i], err = Number(field); err != nil {
			return progression{}, err
		}
	}
	start, step, end := v[0], v[1], v[2]
	switch {
	case len(fields) == 1 || start == end:
		return progression{start: start, end: start, reaches: true}, nil
	case step == 0 || (step > 0) != (end > start):
		return progression{}, fmt.Errorf("in %s, steps of %v never get from %v to %v; the order is start:step:end", item, step, start, end)
	case math.Abs(step) < 4*epsilon*max(math.Abs(start), math.Abs(end)):
		return progression{}, fmt.Errorf("in %s, the numbers are closer than rounding can tell apart", item)
	}
	return newProgression(start, step, end), nil
}
