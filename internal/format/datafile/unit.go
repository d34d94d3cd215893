package datafile

import "strings"

// Unit is a length of time, in seconds.
type Unit float64

// Months and years are counted on the calendar; these are their mean lengths.
const (
	second Unit = 1
	minute      = 60 * second
	hour        = 60 * minute
	day         = 24 * hour
	week        = 7 * day
	year        = 365.2425 * day
	month       = year / 12
)

var unitNames = map[string]Unit{
	"ms": second / 1000, "msec": second / 1000, "millisecond": second / 1000,
	"s": second, "sec": second, "second": second, "min": minute, "minute": minute,
	"h": hour, "hr": hour, "hour": hour, "d": day, "day": day, "wk": week, "week": week,
	"month": month, "y": year, "yr": year, "year": year,
}

// ParseUnit reads a unit's name or its abbreviation, in the singular or the plural.
func ParseUnit(name string) (Unit, bool) {
	name = strings.ToLower(name)
	if u, ok := unitNames[name]; ok || len(name) < 3 {
		return u, ok
	}
	u, ok := unitNames[strings.TrimSuffix(name, "s")]
	return u, ok
}

// String returns the unit's name in the plural.
func (u Unit) String() string {
	longest := ""
	for name, v := range unitNames {
		if v == u && len(name) > len(longest) {
			longest = name
		}
	}
	return longest + "s"
}
