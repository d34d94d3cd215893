package datafile

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/pnodegen/pnodegen/internal/format/sheet"
)

// readClocks settles what a clock with no date means: minutes and seconds if the heading says so,
// and where it falls back, either the next day or rows out of order. The model's span decides that.
func (r *reader) readClocks(c int, stamps []*stamp, member []int) error {
	unit := strings.ToLower(r.unit(c))
	inMinutes := strings.HasPrefix(unit, "m") && strings.Contains(unit, ":s")
	type series struct {
		experiment int
		name       string
	}
	type run struct{ first, last, lowest, highest, days float64 }
	named, runs := append(r.with(names), -1)[0], map[series]*run{}
	days, falls, steep := make([]float64, len(stamps)), []int(nil), true
	var unsorted, overnight float64 // the longest span in either reading
	for i, s := range stamps {
		if s == nil {
			continue
		}
		if s.fields == 2 && inMinutes {
			s.clock /= 60
		}
		key := series{member[i], r.table.Rows[i].At(named)}
		if runs[key] == nil {
			runs[key] = &run{s.clock, s.clock, s.clock, s.clock, 0}
		}
		n := runs[key]
		if s.clock < n.last {
			falls, steep, n.days = append(falls, i), steep && n.last-s.clock > float64(day/2), n.days+1
		}
		n.last, n.lowest, n.highest, days[i] = s.clock, min(n.lowest, s.clock), max(n.highest, s.clock), n.days
		unsorted, overnight = max(unsorted, n.highest-n.lowest), max(overnight, n.days*float64(day)+s.clock-n.first)
	}
	noTimeOfDay := func(s *stamp) bool { return s != nil && (s.dated || s.clock >= float64(day)) }
	switch span := math.Abs(r.T1 - r.T0); {
	case falls == nil || inMinutes || slices.ContainsFunc(stamps, noTimeOfDay):
		return nil
	case steep && unsorted > overnight:
	case r.fills(unsorted):
		return nil
	case r.fills(overnight):
	case overnight > 2*span*float64(cmp.Or(r.Unit, hour)) && !steep:
		return nil
	default:
		row := r.table.Rows[falls[0]]
		return sheet.ErrorAt(row.Line, "%.40q may be on the next day or out of order; sort the rows, give the dates too, or count the hours on past 24", row.At(c))
	}
	for _, i := range falls {
		r.warn(r.table.Rows[i].Line, "%.40q is taken to be on the next day", r.table.Rows[i].At(c))
	}
	for i, s := range stamps {
		if s != nil {
			s.clock += days[i] * float64(day)
		}
	}
	return nil
}

// fills reports whether so many seconds are about the model's span, in a unit that it may have.
func (r *reader) fills(seconds float64) bool {
	return slices.ContainsFunc([]Unit{second, minute, hour, day}, func(u Unit) bool {
		share := seconds / float64(cmp.Or(r.Unit, u)) / math.Abs(r.T1-r.T0)
		return share > 0.8 && share < 1.1
	})
}
