package sbml

import (
	"cmp"
	"strings"
	"unicode"

	"github.com/pnodegen/pnodegen/internal/base/fault"
)

// writer makes the text of the .ode file.
type writer struct {
	*translator
	text     []byte
	origins  []place // of each line
	heading  string  // of a section that has no line yet
	nan, inf string
}

// put writes strings and formulas.
func (w *writer) put(parts ...any) {
	if heading := w.heading; heading != "" {
		w.heading = ""
		w.end(w.main.root.place, "")
		w.line(w.main.root.place, "", "# ", heading)
	}
	for _, part := range parts {
		switch part := part.(type) {
		case string:
			w.text = append(w.text, part...)
		case *node:
			w.print(part, chooseRank)
		}
	}
}

func (w *writer) end(origin place, comment string) {
	if comment = printable(comment); comment != "" {
		w.put("  # ", comment)
	}
	w.text, w.origins = append(w.text, '\n'), append(w.origins, origin)
}

func (w *writer) line(origin place, comment string, parts ...any) {
	w.put(parts...)
	w.end(origin, comment)
}

// define writes a quantity's line, with SBML's name for it if that says more than the id.
func (w *writer) define(q *quantity, parts ...any) {
	if w.put(parts...); q.label == strings.Trim(q.name, "[]") {
		w.end(q.place, "")
	} else {
		w.end(q.place, q.label)
	}
}

// printable keeps text on one line, and drops what a terminal would obey.
func printable(text string) string {
	const longest = 500
	text = strings.Join(strings.FieldsFunc(text[:min(len(text), 2*longest)], func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) }), " ")
	if len(text) > longest {
		return strings.ToValidUTF8(text[:longest], "") + "..."
	}
	return text
}

func (w *writer) section(heading string, all []*quantity, write func(*quantity)) {
	w.heading = heading
	for _, q := range all {
		write(q)
	}
}

func (w *writer) model() {
	model := w.instances[0].model
	title := strings.ReplaceAll(printable(cmp.Or(model.attr("name"), model.attr("id"), "with no name")), `\`, "/")
	w.line(model.place, "", "# The SBML model ", title)
	if len(w.species) > 0 {
		w.line(model.place, "", "# S is the amount of a species, and [S] its concentration.")
	}
	w.line(model.place, "", "time 0 to ", number(defaultEnd))
	if scale := w.scale(); scale != 1 {
		w.line(model.place, "some states are this small, so the absolute tolerance counts in this unit", "scale ", number(scale))
	}
	w.section("Functions", w.functions, func(f *quantity) {
		w.define(f, &node{op: opCall, of: f, args: mapped(f.args, (*quantity).ref)}, " = ", f.rule)
	})
	w.section("Parameters", append(w.quantities, w.initials...), w.constant)
	w.section("Concentrations and amounts", w.quantities, w.rules(func(q *quantity) bool { return q.follows() }))
	w.section("Rules", w.quantities, w.rules(func(q *quantity) bool { return !q.follows() && q.kind != "reaction" }))
	w.section("Reactions", w.quantities, w.rules(func(q *quantity) bool { return q.kind == "reaction" }))
	w.states()
	w.heading = "Events"
	for _, e := range w.events {
		w.event(e)
	}
	w.section("Outputs", w.outputs, func(q *quantity) { w.line(q.place, "", "aux ", q.name, " = ", q.rule) })
	w.heading = "Values that are not finite"
	if w.inf != "" {
		w.line(model.place, "", w.inf, " = -ln(0)")
	}
	if w.nan != "" {
		w.line(model.place, "", w.nan, " = ln(-1)")
	}
}

func (q *quantity) follows() bool { return q.species != nil && q != q.species.held }

// constant writes a quantity that keeps its first value. Only a finite number can be a parameter.
func (w *writer) constant(q *quantity) {
	switch {
	case q.rule != nil || q.isState():
	case q.start.op != opNumber || !fault.Finite(q.start.value):
		w.define(q, q.name, " = ", q.start)
	case q.pinned:
		w.define(q, "number ", q.name, " = ", q.start)
	default:
		w.define(q, "param ", q.name, " = ", q.start)
	}
}

func (w *writer) rules(wanted func(*quantity) bool) func(*quantity) {
	return func(q *quantity) {
		if q.rule != nil && wanted(q) {
			w.define(q, q.name, " = ", q.rule)
		}
	}
}

func (w *writer) states() {
	var states, unknowns []*quantity
	for _, q := range w.quantities {
		if q.isState() && q.solved {
			unknowns = append(unknowns, q)
		} else if q.isState() {
			states = append(states, q)
		}
	}
	if states == nil {
		states = append(states, &quantity{
			place: w.instances[0].model.place, name: w.fresh("clock"), label: "nothing else has a rate", start: number(0), rate: number(1),
		})
	}
	w.section("Rates of change", states, func(q *quantity) { w.define(q, q.name, "' = ", cmp.Or(q.rate, number(0))) })
	w.section("Initial values", states, func(q *quantity) {
		w.line(q.place, "", "init ", q.name, " = ", q.start)
	})
	w.section("Before the start", append(states, unknowns...), func(q *quantity) {
		if past := w.histories[q]; past != nil {
			w.line(q.place, "", "history ", q.name, " = ", past)
		}
	})
	w.section("Algebraic equations", unknowns, func(q *quantity) { w.define(q, "solve ", q.name, " = ", cmp.Or(q.guess, q.start)) })
	for _, e := range w.equations {
		w.line(e.place, "", "0 = ", e.value)
	}
}
