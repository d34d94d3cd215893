package datafile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pnodegen/pnodegen/internal/base/suggest"
	"github.com/pnodegen/pnodegen/internal/format/sheet"
)

func (r *reader) closest(name string) (string, bool) {
	bare, _ := sheet.CutUnit(name)
	return suggest.Closest(bare, r.Outputs)
}

func (r *reader) hint(name string) string {
	if near, ok := r.closest(name); ok {
		return "; did you mean " + near + "?"
	}
	return "; " + r.choices()
}

func (r *reader) choices() string {
	if len(r.Outputs) > 8 {
		return fmt.Sprintf("the model has %s and %d more", strings.Join(r.Outputs[:6], ", "), len(r.Outputs)-6)
	}
	return "the model has " + strings.Join(r.Outputs, ", ")
}

func (r *reader) nothingMeasured() error {
	strangers := slices.DeleteFunc(r.with(unknown), func(c int) bool { return r.heading(c) == "" })
	if len(strangers) == 0 {
		return r.refuse("no column is named like a state or an output; %s", r.choices())
	}
	// The likeliest is a near miss, or else the last that holds numbers.
	h, near := r.heading(strangers[0]), false
	for _, c := range strangers {
		if name := r.table.Rows[0].At(c); nameHeading().MatchString(r.heading(c)) {
			return sheet.ErrorAt(r.table.Rows[0].Line, "no entry under %.40q is a state or an output, and %.40q matches nothing%s", r.heading(c), name, r.hint(name))
		}
		if _, slip := r.closest(r.heading(c)); !near && r.holds(c, sheet.IsNumber) {
			h, near = r.heading(c), slip
		}
	}
	return r.refuse("no column is named like a state or an output, and %.40q matches nothing%s\n  rename it, or say what it measures with --match 'NAME=%.40s'", h, r.hint(h), h)
}
