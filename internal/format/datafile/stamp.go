package datafile

import (
	"strconv"
	"strings"
	"time"

	"github.com/pnodegen/pnodegen/internal/format/sheet"
)

var (
	clockPattern = sheet.Pattern(`(?i)^(.*?)(?:^|[ T,]+)(\d{1,5}):([0-5]\d(?:[.,]\d+)?)(?::([0-5]\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)? ?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?$`)
	weekday      = sheet.Pattern(`(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[,. ]+`)
	ordinal      = sheet.Pattern(`(\d)(st|nd|rd|th)\b`)
)

// stamp is a date, a reading of a clock, or both.
type stamp struct {
	date   time.Time // midnight in UTC
	dated  bool
	clock  float64 // in seconds
	fields int     // of the clock: 0, 2 or 3
}

func (s stamp) seconds() float64 {
	if !s.dated {
		return s.clock
	}
	return float64(s.date.Unix()) + s.clock
}

// months counts from the year 0, with the fraction of the month that has passed.
func (s stamp) months() float64 {
	first := s.date.AddDate(0, 0, 1-s.date.Day())
	return float64(12*first.Year()+int(first.Month())-1) + (s.seconds()-float64(first.Unix()))/first.AddDate(0, 1, 0).Sub(first).Seconds()
}

// parseStamp reads 01/02/2024 as the first of February if dayFirst is set.
func parseStamp(text string, dayFirst bool) (s stamp, ok bool) {
	if parts := clockPattern().FindStringSubmatch(text); parts != nil {
		h := decimal(parts[2])
		if parts[5] != "" {
			if h < 1 || h > 12 {
				return s, false
			}
			if h = float64(int(h) % 12); strings.EqualFold(parts[5], "p") {
				h += 12
			}
		}
		s.clock, s.fields = 3600*h+60*decimal(parts[3])+decimal(parts[4])-zoneOffset(parts[6]), 2
		if parts[4] != "" {
			s.fields = 3
		}
		if text = parts[1]; text == "" {
			return s, true
		}
	}
	s.date, s.dated = parseDate(text, dayFirst)
	return s, s.dated
}

func decimal(text string) float64 {
	v, _ := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	return v
}

func zoneOffset(zone string) float64 {
	if zone == "" || zone[0] != '+' && zone[0] != '-' {
		return 0
	}
	return 3600*decimal(zone[:3]) + 60*decimal(zone[:1]+strings.TrimPrefix(zone[3:], ":"))
}

func parseDate(text string, dayFirst bool) (time.Time, bool) {
	if t, err := time.Parse(time.DateOnly, text); err == nil || len(text) > 40 {
		return t, err == nil
	}
	layouts := []string{"2006 1 2", "20060102", "2 Jan 2006", "2 January 2006", "Jan 2 2006", "January 2 2006",
		"2006 Jan 2", "2 Jan 06", "Jan 2006", "January 2006"}
	switch dotted := strings.Contains(text, "."); {
	case dotted: // nobody puts the month first with dots, and 2024.1 is a number
		layouts = append(layouts, "2 1 2006", "2 1 06")
	case dayFirst:
		layouts = append(layouts, "2 1 2006", "2 1 06", "2006 1", "1 2006")
	default:
		layouts = append(layouts, "1 2 2006", "1 2 06", "2006 1", "1 2006")
	}
	text = ordinal().ReplaceAllString(weekday().ReplaceAllString(text, ""), "$1")
	text = strings.Join(strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune("-/., ", r) }), " ")
	for _, layout := range layouts {
		if t, err := time.Parse(layout, strings.Replace(text, "Sept ", "Sep ", 1)); err == nil {
			return t, true
		}
	}
	return time.Time{}, false
}

// dated reports whether a column holds dates or clock times, going by its first entry.
func (r *reader) dated(c int) bool {
	for _, row := range r.table.Rows {
		if text := row.At(c); !sheet.Missing(text) {
			_, dayFirst := parseStamp(text, true)
			_, monthFirst := parseStamp(text, false)
			return (dayFirst || monthFirst) && (!sheet.IsNumber(text) || r.columns[c].index == rankDate)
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
	for _, row := range r.table.Rows {
		if sheet.Missing(row.At(c)) {
			stamps = append(stamps, nil)
			continue
		}
		s, ok := parseStamp(row.At(c), dayFirst)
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
