package sbml

import (
	"cmp"
	"maps"
	"slices"

	"github.com/pnodegen/pnodegen/internal/base/fault"
)

// Options changes a model as it is translated. A formula is infix text over the model's ids, with
// their meaning in SBML: that of a species is mostly its concentration. In it log is natural.
type Options struct {
	// Set gives values at the start, in place of the model's own or of initial assignments. Its names
	// are those of columns: S is an amount and [S] a concentration. Other names are passed over.
	Set map[string]float64
	// Free names what will be set later. Each becomes a parameter or a state under just that name.
	Free []string

	// Parameters are added to the model. One that it has already gets the value, and loses its
	// initial assignment.
	Parameters []Parameter
	// Starts are initial assignments, in place of any that the model has. In its own formula, an id
	// means the start that the model gives it.
	Starts []Formula
	// Outputs take the place of the model's own.
	Outputs []Formula
	// SpeciesAreStates makes a state even of a species that nothing changes.
	SpeciesAreStates bool

	placeholderIsRate bool // see copasi.go
}

// Parameter is a name with a value.
type Parameter struct {
	Name  string
	Value float64
}

// Formula is a name with a formula.
type Formula struct{ Name, Text string }

// meaning returns what an id of the flattened model means in a formula, or nil.
func (t *translator) meaning(id string) *quantity {
	if t.ids == nil {
		t.ids = map[string]*quantity{}
		for _, q := range slices.Backward(t.quantities) {
			t.ids[q.name] = q
		}
	}
	if q := t.ids[id]; q == nil || q.species == nil {
		return q
	}
	return t.ids[id].species.meant
}

// extend makes the changes that are written in SBML's terms.
func (t *translator) extend() {
	at := t.instances[0].model.place
	for _, p := range t.options.Parameters {
		if t.meaning(p.Name) == nil {
			t.ids[p.Name] = t.add(&quantity{place: at, kind: "parameter", name: t.checkID(p.Name, at), constant: true})
		}
		t.override(t.meaning(p.Name), number(p.Value))
	}
	read := func(f Formula) *node {
		n, err := t.infix(f.Text)
		if err != nil {
			t.fail(at, "", "cannot read %.200q, the formula of %s: %v", f.Text, f.Name, err)
			return undefined()
		}
		return n
	}
	for _, f := range t.options.Starts {
		if q := t.meaning(f.Name); q != nil {
			t.override(q, t.withOwnStart(q, read(f)))
		} else {
			t.fail(at, "", "nothing in the model has the id %.40q", f.Name)
		}
	}
	for _, f := range t.options.Outputs {
		t.outputs = append(t.outputs, &quantity{place: at, name: t.checkID(f.Name, at), rule: read(f)})
	}
}

// withOwnStart writes out a quantity in a formula that is going to replace its start.
func (t *translator) withOwnStart(q *quantity, formula *node) *node {
	own := cmp.Or(q.start, undefined())
	if s := q.species; s != nil {
		own = s.convert(cmp.Or(s.given().start, number(0)), s.given(), q)
	}
	return t.rewrite(formula, func(n *node) *node {
		if n.op == opName && n.of == q {
			return own
		}
		return nil
	})
}

func (t *translator) override(q *quantity, start *node) {
	if q.rule != nil {
		t.fail(q.place, "", "%s cannot be given a value, since this determines it", q.name)
	}
	q.begin(start)
}

// settable returns the quantity of a column's name, unless a rule determines it.
func (t *translator) settable(name string) *quantity {
	q := t.named[name]
	if q == nil || q.rule != nil || q.species != nil && q.species.meant.rule != nil {
		return nil
	}
	return q
}

// applySettings sets values before the initial assignments are worked out, so that those follow.
func (t *translator) applySettings() {
	for _, name := range slices.Sorted(maps.Keys(t.options.Set)) {
		if q, v := t.settable(name), t.options.Set[name]; q != nil && fault.Finite(v) {
			if s := q.species; s != nil && t.isSet[s.other(q).name] {
				t.fail(q.place, "", "both %s and %s are set", s.amount.name, s.concentration.name)
			}
			q.begin(number(v))
			t.isSet[q.name] = true
		}
	}
	for _, name := range t.options.Free {
		q := t.settable(name)
		if q == nil {
			continue
		}
		start := q.start
		if s := q.species; s != nil && s.given().start != nil {
			start = s.convert(s.given().start, s.given(), q)
		}
		if v := t.estimate(start); fault.Finite(v) {
			start = number(v)
		}
		q.begin(start)
		t.free[q] = true
	}
}

// listOutputs makes a column of what a rule changes, unless the caller has named the outputs.
func (t *translator) listOutputs() {
	for _, q := range t.quantities {
		if t.options.Outputs == nil && q.output && (q.species != nil || t.varies(q)) {
			t.outputs = append(t.outputs, &quantity{place: q.place, name: q.name, rule: q.ref()})
		}
	}
}
