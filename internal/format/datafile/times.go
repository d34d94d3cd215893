package datafile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pnodegen/pnodegen/internal/format/sheet"
)

// readTimes turns each column of times into the model's time.
func (r *reader) readTimes(member []int) error {
	for _, c := range r.with(times) {
		convert := r.shiftNumbers
		if r.columns[c].numbers == nil {
			convert = r.countStamps
		}
		if err := convert(c, member); err != nil {
			return err
		}
	}
	return nil
}

// shiftNumbers applies the origin, and converts the heading's unit if the model's is given.
func (r *reader) shiftNumbers(c int, _ []int) error {
	scale, origin, t0 := 1.0, 0.0, 0.0
	if r.Unit != 0 {
		h := r.heading(c)
		from, ok := ParseUnit(cmp.Or(r.unit(c), h[strings.LastIndexAny(h, "_ .")+1:]))
		if !ok {
			return r.refuse("--time-unit needs dates, clock times or a heading with a unit, such as \"time (min)\", but this one is %.40q", h)
		}
		scale = float64(from / r.Unit)
	}
	if r.Origin != "" {
		var ok bool
		if origin, ok = sheet.PointDecimal.Number(r.Origin); !ok {
			return fmt.Errorf("--origin %.40q is not a number, as the times under %.40q are", r.Origin, r.heading(c))
		}
		t0 = r.T0
	}
	for i, t := range r.columns[c].numbers {
		if r.columns[c].numbers[i] = t0 + (t-origin)*scale; math.IsInf(r.columns[c].numbers[i], 0) {
			return sheet.ErrorAt(r.table.Rows[i].Line, "the time %v is too large", t)
		}
	}
	return nil
}

// countStamps counts from the origin, which is each experiment's first entry unless the times as
// they stand lie in the model's span. Since a file does not say which is meant, it says what it did.
func (r *reader) countStamps(c int, member []int) error {
	stamps, dayFirst, err := r.stamps(c)
	if err != nil {
		return err
	}
	if err := r.readClocks(c, stamps, member); err != nil {
		return err
	}
	first, longest := make([]*stamp, len(r.data.Experiments)), 0.0
	earliest, latest := -1, -1
	for i, s := range stamps {
		if s == nil {
			continue
		}
		if e := member[i]; first[e] == nil || s.seconds() < first[e].seconds() {
			first[e] = s
		}
		if earliest < 0 || s.seconds() < stamps[earliest].seconds() {
			earliest = i
		}
		if latest < 0 || s.seconds() > stamps[latest].seconds() {
			latest = i
		}
	}
	for i, s := range stamps {
		if s != nil {
			longest = max(longest, s.seconds()-first[member[i]].seconds())
		}
	}
	sample := *stamps[earliest]
	unit := cmp.Or(r.Unit, r.likelyUnit(longest, sample.dated, slices.ContainsFunc(stamps, func(s *stamp) bool { return s != nil && s.clock != 0 })))
	count := func(s *stamp) float64 {
		if s.dated && unit >= month {
			return s.months() * float64(month) / float64(unit)
		}
		return s.seconds() / float64(unit)
	}
	origin, ok := parseStamp(r.Origin, dayFirst)
	if r.Origin != "" && (!ok || origin.dated != sample.dated) {
		return fmt.Errorf("--origin %.40q is not written like the times under %.40q, such as %.40q", r.Origin, r.heading(c), r.table.Rows[earliest].At(c))
	}
	asTheyStand := r.Origin == "" && (!sample.dated || unit == year) &&
		count(stamps[earliest]) >= r.T0 && count(stamps[latest]) <= r.T1+0.01*(r.T1-r.T0)
	numbers := make([]float64, len(stamps))
	for i, s := range stamps {
		switch {
		case s == nil:
			numbers[i] = math.NaN()
		case asTheyStand:
			numbers[i] = count(s)
		case r.Origin != "":
			numbers[i] = r.T0 + (count(s) - count(&origin))
		default:
			numbers[i] = r.T0 + (count(s) - count(first[member[i]]))
		}
	}
	r.columns[c].numbers = numbers
	if row := r.table.Rows[earliest]; r.Unit == 0 || r.Origin == "" {
		r.warn(row.Line, "times are counted in %v, and %.40q is t = %.6g; --time-unit and --origin change that", unit, row.At(c), numbers[earliest])
	}
	r.data.TimeHeading = fmt.Sprintf("t (%v)", unit)
	return nil
}

// likelyUnit is days for dates and hours for clock times, unless the data would then be far from
// filling the model's span and another unit makes them fit.
func (r *reader) likelyUnit(seconds float64, dated, clocked bool) Unit {
	usual, others := day, []Unit{year, month, week}
	if clocked || !dated {
		usual, others = hour, []Unit{day, minute, second}
	}
	filled := func(u Unit) float64 { return seconds / float64(u) / math.Abs(r.T1-r.T0) }
	if dated && clocked && seconds > float64(week) {
		usual, others = day, []Unit{hour, minute, second, year}
	}
	if filled(usual) < 0.1 || filled(usual) > 2 {
		for _, u := range others {
			if filled(u) > 0.5 && filled(u) < 1.1 {
				return u
			}
		}
	}
	return usual
}
