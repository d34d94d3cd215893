package petab

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pnodegen/pnodegen/internal/fit"
	"github.com/pnodegen/pnodegen/internal/format/sbml"
)

func (r *reader) readConditions() error {
	rows, err := readTables(r.files.Conditions, "conditionId")
	if err != nil {
		return err
	}
	seen := map[*table]bool{}
	for _, c := range rows {
		name, err := id(c, "conditionId", r.conditions)
		if err != nil {
			return err
		}
		if r.conditions[name] = c; seen[c.table] {
			continue
		}
		seen[c.table] = true
		for _, h := range c.headings {
			switch head := (row{table: c.table, line: 1}); {
			case h == "conditionId" || h == "conditionName" || h == "" || r.targets[h] != nil:
			case r.parameters[h] != nil:
				return head.errorf("%s is in the table of parameters too; give it its value in one place", h)
			case !identifier().MatchString(h) || r.document.Kind(h) == "reaction":
				return head.errorf("%.40q is not the id of a parameter, a species or a compartment", h)
			default:
				r.targets[h] = &target{id: h, head: head}
				r.targetOrder = append(r.targetOrder, r.targets[h])
			}
		}
	}
	return nil
}

// target is what a column of conditions sets. Its start is carried by one parameter. Where some
// conditions name another id of the model, or keep the model's own value, a second one chooses.
type target struct {
	id     string
	head   row
	others []string // those ids
}

// carry makes the model start the target from its carrier, in the conditions that are used.
func (r *reader) carry(t *target, used []row) error {
	inModel := r.document.Kind(t.id) != ""
	if !inModel && !r.mentioned[t.id] {
		return t.head.errorf("neither the model nor an observable has %s", t.id)
	}
	for _, c := range used {
		other := cmp.Or(c.text(t.id), t.id)
		if _, direct := r.direct(c.text(t.id)); direct || slices.Contains(t.others, other) {
			continue
		}
		switch {
		case c.text(t.id) == "" && !inModel:
			return c.errorf("%s needs a value, since the model has none for it", t.id)
		case r.document.Kind(other) == "":
			return unknown(c, "parameter", other, r.parameters)
		}
		t.others = append(t.others, other)
	}
	carrier := r.addParameter(t.id+"_given", func(c row) fit.Value { v, _ := r.direct(c.text(t.id)); return v })
	formula := carrier
	if t.others != nil {
		chooser := r.addParameter(t.id+"_source", func(c row) fit.Value {
			return fit.Fixed(float64(1 + slices.Index(t.others, cmp.Or(c.text(t.id), t.id))))
		})
		formula = "piecewise("
		for i, other := range t.others {
			formula += fmt.Sprintf("%s, %s == %d, ", other, chooser, i+1)
		}
		formula += carrier + ")"
	}
	if !inModel {
		r.changes.Parameters = append(r.changes.Parameters, sbml.Parameter{Name: t.id})
	}
	r.changes.Starts = append(r.changes.Starts, sbml.Formula{Name: t.id, Text: formula})
	return nil
}

// direct returns what a number or an id in the table of parameters stands for.
func (r *reader) direct(text string) (fit.Value, bool) {
	if p := r.parameters[text]; p != nil {
		return p.value, true
	}
	if v, ok := parseNumber(text); ok {
		return fit.Fixed(v), true
	}
	return fit.Fixed(1), false
}

// addParameter gives the model a parameter that each condition fills in, and returns its name.
func (r *reader) addParameter(name string, value func(condition row) fit.Value) string {
	name = r.fresh(name)
	r.changes.Parameters, r.varied[name] = append(r.changes.Parameters, sbml.Parameter{Name: name, Value: 1}), value
	return name
}

// fresh returns a name like the given one that nothing has yet.
func (r *reader) fresh(name string) string {
	for r.taken[name] || r.mentioned[name] || r.parameters[name] != nil || r.targets[name] != nil || r.document.Kind(name) != "" {
		name += "_"
	}
	r.taken[name] = true
	return name
}

// bind hands a row of the table of parameters to the model, and reports whether that or an
// observable has it. An id of the model may be a state, so an estimate reaches it through a carrier too.
func (r *reader) bind(p *parameter) bool {
	value := func(row) fit.Value { return p.value }
	switch inModel := r.document.Kind(p.id) != ""; {
	case !inModel && !r.mentioned[p.id]:
		return false
	case !p.estimated:
		r.changes.Parameters = append(r.changes.Parameters, sbml.Parameter{Name: p.id, Value: p.nominal})
	case inModel:
		r.changes.Starts = append(r.changes.Starts, sbml.Formula{Name: p.id, Text: r.addParameter(p.id+"_given", value)})
	default:
		r.changes.Parameters, r.varied[p.id] = append(r.changes.Parameters, sbml.Parameter{Name: p.id, Value: 1}), value
	}
	return true
}
