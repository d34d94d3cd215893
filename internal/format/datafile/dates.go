package datafile

import (
	"strings"
	"time"

	"github.com/pnodegen/pnodegen/internal/format/sheet"
)

var swappable = sheet.Pattern(`(^|[^\d/-])\d\d?[-/ ]\d\d?[-/ ]\d`)

// dated reports whether a column holds dates or clock times, going by its first entry.
func (r *reader) dated(c int) bool {
	for _, row := range r.table.Rows {
		if text := row.At(c); !sheet.Missing(text) {
			if sheet.IsNumber(text) && r.columns[c].index != rankDate {
				return false
			}
			_, dayFirst := parseStamp(text, true)
			_, monthFirst := parseStamp(text, false)
			return dayFirst || monthFirst
		}
	}
	return false
}

// joinDateAndClock puts both into column a, if one column holds dates and the other times of day.
func (r *reader) joinDateAndClock(a, b int) bool {
	clocked := func(text string) bool { return strings.Contains(text, ":") }
	if !r.dated(a) || !r.dated(b) || r.holds(a, clocked) == r.holds(b, clocked) {
		return false
	}
	date, clock, above := a, b, ""
	if r.holds(a, clocked) {
		date, clock = b, a
	}
	if r.holds(clock, func(text string) bool { s, _ := parseStamp(text, true); return s.dated }) {
		return false
	}
	for _, row := range r.table.Rows {
		if row.At(date) != "" {
			above = row.At(date)
		}
		if a < len(row.Cells) && !sheet.IsProse(row) {
			if row.Cells[a] = above + " " + row.At(clock); strings.TrimSpace(row.Cells[a]) == above {
				row.Cells[a] = ""
			}
		}
	}
	r.table.Headings.Cells[a], r.columns[b].role = r.heading(date), ignored
	return true
}

// stamps reads a column, with nil for a missing entry. One order of day and month must fit it all.
func (r *reader) stamps(c int) (stamps []*stamp, dayFirst bool, err error) {
	format := strings.ReplaceAll(strings.ToLower(r.heading(c)+" "+r.table.Units.At(c)), "-", "/")
	byDay, dayErr := r.stampsIn(c, true)
	if !r.holds(c, swappable().MatchString) {
		return byDay, true, dayErr
	}
	byMonth, monthErr := r.stampsIn(c, false)
	switch {
	case strings.Contains(format, "d/m"):
		return byDay, true, dayErr
	case strings.Contains(format, "m/d") || len(byMonth) > len(byDay):
		return byMonth, false, monthErr
	case dayErr != nil || monthErr != nil:
		return byDay, true, dayErr
	}
	for i, s := range byDay {
		if row := r.table.Rows[i]; s != nil && *s != *byMonth[i] {
			return nil, false, sheet.ErrorAt(row.Line, "%.40q may be %s or %s; write dates as in %s, or head the column \"date (dd/mm/yyyy)\" or \"date (mm/dd/yyyy)\"",
				row.At(c), s.date.Format("2 January"), byMonth[i].date.Format("2 January"), s.date.Format(time.DateOnly))
		}
	}
	return byDay, true, nil
}

// stampsIn returns the entries up to the first that it cannot read.
func (r *reader) stampsIn(c int, dayFirst bool) (stamps []*stamp, err error) {
	var first *stamp
	dates := calendar{dayFirst: dayFirst}
	for _, row := range r.table.Rows {
		if sheet.Missing(row.At(c)) {
			stamps = append(stamps, nil)
			continue
		}
		s, ok := dates.parse(row.At(c))
		if first == nil {
			first = &s
		}
		if !ok || s.dated != first.dated {
			return stamps, sheet.ErrorAt(row.Line, "%.40q is not a date or a time like those above it; write them all as in 2024-03-01 or 2024-03-01 14:30", row.At(c))
		}
		stamps = append(stamps, &s)
	}
	return stamps, nil
}
