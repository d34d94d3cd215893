package datafile

import (
	"math"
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

// calendar reads dates in one order, and remembers the last, since rows tend to repeat it.
type calendar struct {
	dayFirst bool // 01/02/2024 is the first of February
	text     string
	date     time.Time
	valid    bool
}

func parseStamp(text string, dayFirst bool) (stamp, bool) {
	return (&calendar{dayFirst: dayFirst}).parse(text)
}

func (c *calendar) parse(text string) (s stamp, ok bool) {
	const longest = 80
	if len(text) > longest {
		return s, false
	}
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
	if text != c.text {
		c.text = text
		c.date, c.valid = parseDate(text, c.dayFirst)
	}
	if s.date, s.dated = c.date, c.valid; !s.dated && s.fields == 0 {
		return parseSerial(text)
	}
	return s, s.dated
}

// parseSerial reads a spreadsheet's count of days, or Unix time in seconds or milliseconds. Their
// ranges, for the years from about 1950 to 2100, do not overlap.
func parseSerial(text string) (s stamp, ok bool) {
	const unixInDays = 25569
	switch v := decimal(text); {
	case v > 18_000 && v < 75_000:
		s.clock = math.Round((v-unixInDays)*float64(day)*10) / 10
	case v > 1e8 && v < 5e9:
		s.clock = v
	case v > 1e11 && v < 5e12:
		s.clock = v / 1000
	default:
		return s, false
	}
	midnight := math.Floor(s.clock/float64(day)) * float64(day)
	return stamp{date: time.Unix(int64(midnight), 0).UTC(), dated: true, clock: s.clock - midnight}, true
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
	if t, err := time.Parse(time.DateOnly, text); err == nil {
		return t, true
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
