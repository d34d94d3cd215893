package datafile

import (
	"slices"

	"github.com/pnodegen/pnodegen/internal/format/sheet"
)

// assignRoles settles what each column is for.
func (r *reader) assignRoles() error {
	for _, h := range r.table.Headings.Cells {
		r.columns = append(r.columns, r.classify(h))
	}
	if err := r.findLongFormat(); err != nil {
		return err
	}
	if r.with(measured) == nil && r.with(values) == nil {
		return r.nothingMeasured()
	}
	for _, step := range []func() error{r.findTimes, r.pairDeviations, r.checkRepeats} {
		if err := step(); err != nil {
			return err
		}
	}
	// A count n of samples would otherwise pass for the parameter n.
	for _, c := range r.with(setting) {
		if _, matched := r.Match[r.heading(c)]; !matched {
			r.warn(r.table.Headings.Line, "the column %.40q sets %s; if it means something else, leave it out with --match '=%.40[1]s'", r.heading(c), r.Settings[r.columns[c].index])
		}
	}
	for _, c := range r.with(unknown) {
		if r.heading(c) != "" {
			r.warn(r.table.Headings.Line, "the column %.40q matches nothing in the model, and is left out%s", r.heading(c), r.hint(r.heading(c)))
		} else if c > 0 && r.holds(c, sheet.IsNumber) {
			r.warn(r.table.Headings.Line, "column %d has no heading, and is left out", c+1)
		}
	}
	return nil
}

func (r *reader) with(role role) (found []int) {
	for c := range r.columns {
		if r.columns[c].role == role {
			found = append(found, c)
		}
	}
	return found
}

// holds reports whether any of a column's first cells passes the test.
func (r *reader) holds(c int, test func(string) bool) bool {
	return slices.ContainsFunc(r.table.Rows[:min(len(r.table.Rows), 1000)], func(row sheet.Row) bool { return test(row.At(c)) })
}

func (r *reader) refuse(format string, args ...any) error {
	return sheet.ErrorAt(r.table.Headings.Line, format, args...)
}

// findLongFormat looks for a column whose cells name outputs, and for the one with their values.
func (r *reader) findLongFormat() error {
	valued := r.with(values)
	for _, c := range valued {
		r.columns[c].role = unknown
	}
	at := -1
	for c, col := range r.columns {
		if col.role != ignored && col.role != times && at < 0 && r.holds(c, func(s string) bool { return !sheet.Missing(s) && r.output(s) >= 0 }) {
			at = c
		}
	}
	if at < 0 || valued == nil && len(r.with(measured)) > 1 {
		return nil
	}
	r.columns[at].role = names
	if valued == nil {
		valued = slices.DeleteFunc(slices.Concat(r.with(measured), r.with(unknown)), func(c int) bool {
			return r.heading(c) == "" || !r.holds(c, sheet.IsNumber) || c == 0 && r.with(times) == nil
		})
	}
	if len(valued) != 1 {
		return r.refuse("%.40q names what each row measures, but %d columns may hold the values; head just one \"value\"", r.heading(at), len(valued))
	}
	r.columns[valued[0]].role = values
	return nil
}

// findTimes gives each column of values its times: the one best column, or the nearest on its
// left if the heading is repeated. A date and a time of day in two columns become one.
func (r *reader) findTimes() error {
	found := r.with(times)
	if found == nil {
		c := slices.IndexFunc(r.table.Headings.Cells, func(h string) bool { return h != "" })
		if r.columns[c].role != unknown {
			return r.refuse("no column holds the time; head it \"time\", or name it with --match t=HEADING")
		}
		r.warn(r.table.Headings.Line, "no column is headed \"time\", so the first, %.40q, is taken for it", r.heading(c))
		r.columns[c].role, found = times, []int{c}
	}
	slices.SortStableFunc(found, func(a, b int) int { return r.columns[a].index - r.columns[b].index })
	if len(found) == 2 && r.joinDateAndClock(found[0], found[1]) {
		found = found[:1]
	}
	best := found[0]
	for _, c := range found[1:] {
		switch {
		case r.columns[c].index > r.columns[best].index:
			r.columns[c].role = ignored
			r.warn(r.table.Headings.Line, "the time is read from %.40q, not from %.40q", r.heading(best), r.heading(c))
		case r.heading(c) != r.heading(best) || r.columns[c-1].role == times:
			return r.refuse("both %.40q and %.40q may be the time; choose with --match t=HEADING", r.heading(best), r.heading(c))
		}
	}
	r.data.TimeHeading = r.heading(best)
	for c := range r.columns {
		if r.columns[c].role == times {
			best = c
		}
		r.columns[c].time, r.columns[c].std = best, -1
	}
	return nil
}

// pairDeviations gives a column of standard deviations to the nearest fitting one on its left, or
// else on its right.
func (r *reader) pairDeviations() error {
	valued := slices.Concat(r.with(measured), r.with(values))
	for _, c := range r.with(deviation) {
		owner, of := -1, r.columns[c].index
		for _, v := range valued {
			if (of < 0 || r.columns[v].role == measured && r.columns[v].index == of) && (v < c || owner < 0) {
				owner = v
			}
		}
		switch {
		case owner < 0 || of < 0 && c > 0 && r.columns[c-1].role == unknown && len(r.with(values)) == 0:
			r.columns[c].role = ignored
			r.warn(r.table.Headings.Line, "%.40q belongs to no measured column, and is left out", r.heading(c))
		case r.columns[owner].std >= 0:
			return r.refuse("both %.40q and %.40q may be the standard deviation of %.40q; leave one out with --match =HEADING",
				r.heading(r.columns[owner].std), r.heading(c), r.heading(owner))
		case of < 0 && len(valued) > 1 && len(r.with(deviation)) == 1 && c > slices.Max(valued):
			return r.refuse("%.40q may belong to the last column or to all; head it as in %.40s_sd", r.heading(c), r.Outputs[r.columns[owner].index])
		default:
			r.columns[owner].std = c
		}
	}
	return nil
}

// checkRepeats allows several columns for one output, as replicates, and for nothing else.
func (r *reader) checkRepeats() error {
	first := map[[2]int]int{}
	for c, col := range r.columns {
		key := [2]int{int(col.role), col.index}
		other, seen := first[key]
		switch {
		case !seen:
			first[key] = c
		case col.role == setting || col.role == measured && r.unit(c) != r.unit(other) && !sheet.IsNumber(r.unit(c)):
			return r.refuse("%.40q and %.40q stand for the same name; leave one out with --match =HEADING", r.heading(other), r.heading(c))
		case col.role == measured:
			r.warn(r.table.Headings.Line, "columns %d and %d both measure %s, and are read as replicates", other+1, c+1, r.Outputs[col.index])
		}
	}
	return nil
}
