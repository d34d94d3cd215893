package datafile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pnodegen/pnodegen/internal/format/sheet"
)

var summaryRow = sheet.Pattern(`(?i)^(total|totals|sum|mean|average|avg|median|min|max|sd|std|count)\b`)

// dropRemarks leaves out lines of text, and a spreadsheet's totals.
func (r *reader) dropRemarks() {
	valued := slices.Concat(r.with(measured), r.with(values))
	rows := r.table.Rows
	last, above := rows[len(rows)-1].Line, rows[max(len(rows)-2, 0)].At(0) // a last row may total the times too
	r.table.Rows = slices.DeleteFunc(rows, func(row sheet.Row) bool {
		when := row.At(r.columns[valued[0]].time)
		if sheet.IsNumber(when) && (row.Line != last || row.At(0) == above || sheet.IsNumber(row.At(0))) {
			return false
		}
		for _, label := range []string{when, row.At(0)} {
			if summaryRow().MatchString(label) && r.output(label) < 0 {
				r.warn(row.Line, "the row %.40q is no measurement, and is left out", label)
				return true
			}
		}
		return sheet.IsProse(row)
	})
}

// readNumbers reads all columns of numbers at once, so that they share a decimal mark.
func (r *reader) readNumbers() error {
	numeric := slices.Concat(r.with(measured), r.with(values), r.with(deviation), r.with(setting))
	for _, c := range r.with(times) {
		if !r.dated(c) {
			numeric = append(numeric, c)
		}
	}
	slices.Sort(numeric)
	numbers, err := r.table.Numbers(numeric...)
	for k := range numbers {
		r.columns[numeric[k]].numbers = numbers[k]
	}
	return err
}

// dropErrorBars keeps the x_std of a solve, which is a solver's error, from passing for noise.
func (r *reader) dropErrorBars() {
	for _, c := range r.with(measured) {
		col := &r.columns[c]
		if col.std < 0 || !strings.HasSuffix(r.heading(col.std), "_std") {
			continue
		}
		size, bar := 0.0, 0.0
		for i, v := range col.numbers {
			if std := r.columns[col.std].numbers[i]; !math.IsNaN(v + std) {
				size, bar = max(size, math.Abs(v)), max(bar, math.Abs(std))
			}
		}
		if bar < 1e-5*size {
			r.warn(r.table.Headings.Line, "%.40q is too small for a measurement's noise, and is left out as a solver's error; head it _sd to use it", r.heading(col.std))
			col.std = -1
		}
	}
}

// groupRows makes the experiments, and returns that of each row. Without a column that names
// them, rows belong together if they set the same values. An empty cell repeats the one above.
func (r *reader) groupRows() ([]int, error) {
	labels, settings := r.labelColumns(), r.with(setting)
	member, index := make([]int, len(r.table.Rows)), map[string]int{}
	parts := make([]string, max(len(labels), len(settings)))
	for i, row := range r.table.Rows {
		for k, c := range labels {
			parts[k] = cmp.Or(row.At(c), parts[k])
		}
		for k, c := range settings {
			if v := r.columns[c].numbers[i]; labels == nil && !math.IsNaN(v) {
				parts[k] = fmt.Sprintf("%s=%v", r.Settings[r.columns[c].index], v)
			}
		}
		name := strings.TrimSpace(strings.Join(parts, " "))
		e, seen := index[name]
		if !seen {
			if e = len(index); e == MaxExperiments {
				return nil, sheet.ErrorAt(row.Line, "%.40q starts experiment %d, which is one too many; leave its column out with --match =HEADING", name, e+1)
			}
			index[name] = e
			r.data.Experiments = append(r.data.Experiments, Experiment{Name: name})
		}
		member[i] = e
		if err := r.set(&r.data.Experiments[e], settings, i, labels == nil); err != nil {
			return nil, err
		}
	}
	return member, nil
}

// labelColumns returns the columns that name experiments. An id that differs in every row only counts them.
func (r *reader) labelColumns() []int {
	return slices.DeleteFunc(r.with(experiment), func(c int) bool {
		seen := map[string]bool{"": true}
		for _, row := range r.table.Rows {
			if seen[row.At(c)] {
				return false
			}
			seen[row.At(c)] = true
		}
		return r.columns[c].index != rankChosen
	})
}

func (r *reader) set(e *Experiment, columns []int, row int, inherit bool) error {
	for _, c := range columns {
		col := r.columns[c]
		if inherit && row > 0 && math.IsNaN(col.numbers[row]) {
			col.numbers[row] = col.numbers[row-1]
		}
		switch k := slices.IndexFunc(e.Set, func(s Setting) bool { return s.Index == col.index }); {
		case math.IsNaN(col.numbers[row]):
		case k < 0:
			e.Set = append(e.Set, Setting{col.index, col.numbers[row]})
		case e.Set[k].Value != col.numbers[row]:
			return sheet.ErrorAt(r.table.Rows[row].Line, "%s changes from %v to %v within the experiment %.40q; "+
				"a value that changes in time belongs in a table of the model", r.Settings[col.index], e.Set[k].Value, col.numbers[row], e.Name)
		}
	}
	return nil
}

// gather sorts the cells into the experiments.
func (r *reader) gather(member []int) error {
	valued, named := slices.Concat(r.with(measured), r.with(values)), r.with(names)
	found, name := map[string]int{}, ""
	filled := make([]bool, len(r.columns))
	for i, row := range r.table.Rows {
		for _, c := range valued {
			col := r.columns[c]
			p := Point{T: r.columns[col.time].numbers[i], Value: col.numbers[i], Std: math.NaN(), Output: col.index, Line: row.Line}
			if col.role == values {
				name = cmp.Or(row.At(named[0]), name)
				p.Output = r.named(name, row.Line, found)
			}
			if math.IsNaN(p.Value) || p.Output < 0 {
				continue
			}
			if math.IsNaN(p.T) {
				return sheet.ErrorAt(row.Line, "this row has a value but no time under %.40q; fill it in, or remove the row", r.heading(col.time))
			}
			if col.std >= 0 {
				p.Std = r.columns[col.std].numbers[i]
			}
			e := &r.data.Experiments[member[i]]
			e.Points, filled[c] = append(e.Points, p), true
		}
	}
	r.data.Experiments = slices.DeleteFunc(r.data.Experiments, func(e Experiment) bool { return e.Points == nil })
	if len(r.data.Experiments) == 0 {
		return r.refuse("no measurements stand below these headings")
	}
	for _, c := range valued {
		if !filled[c] {
			r.warn(r.table.Headings.Line, "the column %.40q is empty", r.heading(c))
		}
	}
	for _, e := range r.data.Experiments {
		slices.SortStableFunc(e.Points, func(a, b Point) int { return cmp.Compare(a.T, b.T) })
	}
	return nil
}

// named returns the output that a row in long format measures, or -1. It warns once for each name.
func (r *reader) named(name string, line int, found map[string]int) int {
	i, seen := found[name]
	if !seen {
		i = r.output(name)
		found[name] = i
		if target, matched := r.Match[name]; i < 0 && (!matched || target != "") {
			r.warn(line, "%.40q matches nothing in the model, and its rows are left out%s", name, r.hint(name))
		}
	}
	return i
}
