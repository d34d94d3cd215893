package sbml

import (
	"iter"
	"math"
	"strings"
)

// live yields the items of lists that comp has not removed.
func (in *instance) live(e *element, lists ...string) iter.Seq[*element] {
	return func(yield func(*element) bool) {
		for item := range e.items(lists...) {
			if !in.isGone(item) && in.spend(1) && !yield(item) {
				return
			}
		}
	}
}

// flag reads an attribute that is true or false.
func (r *reporter) flag(e *element, name string, absent bool) bool {
	switch text := e.attr(name); text {
	case "true", "1":
		return true
	case "false", "0":
		return false
	case "":
	default:
		r.fail(e.place, "", "%s must be true or false, not %.40q", name, text)
	}
	return absent
}

// numeric reads an attribute that is a number, or returns nil if it is absent.
func (r *reporter) numeric(e *element, name string) *node {
	if text := e.attr(name); text != "" {
		return number(r.parseNumber(text, e.place))
	}
	return nil
}

func (t *translator) add(q *quantity) *quantity {
	if t.quantities = append(t.quantities, q); len(t.quantities) > maxQuantities {
		t.halt(q.place, "the model passes the limit of %d values", maxQuantities)
	}
	return q
}

// declare makes the quantity of an element, with the value of one of its attributes.
func (in *instance) declare(e *element, kind, name, attr string) *quantity {
	in.made[e] = in.add(&quantity{
		place: e.place, kind: kind, name: name, label: e.attr("name"), start: in.numeric(e, attr), constant: in.flag(e, "constant", true),
	})
	return in.made[e]
}

// declareAll makes every quantity, so that formulas can name them in any order.
func (in *instance) declareAll() {
	for e := range in.live(in.model, "listOfCompartments") {
		q := in.declare(e, "compartment", in.nameOf(e), "size")
		if dimensions := in.numeric(e, "spatialDimensions"); q.start == nil && dimensions != nil && dimensions.is(0) && !in.isAssigned(e) {
			in.points[q] = true
		}
	}
	for e := range in.live(in.model, "listOfSpecies") {
		in.declareSpecies(e)
	}
	for e := range in.live(in.model, "listOfParameters") {
		in.declare(e, "parameter", in.nameOf(e), "value")
	}
	for e := range in.live(in.model, "listOfReactions") {
		name := in.declare(e, "reaction", in.nameOf(e), "").name
		for ref := range in.live(e, "listOfReactants", "listOfProducts") {
			if in.ids[ref.attr("id")] == ref {
				in.declare(ref, "stoichiometry", in.nameOf(ref), "stoichiometry")
			}
		}
		if law := e.child("kineticLaw"); law != nil {
			for p := range in.live(law, "listOfParameters", "listOfLocalParameters") {
				if in.renamed[p] != "" {
					in.declare(p, "parameter", in.nameOf(p), "value")
				} else {
					in.declare(p, "parameter", name+"."+in.checkID(p.attr("id"), p.place), "value")
				}
			}
		}
	}
}

// isAssigned reports whether an initial assignment or a rule of its own model gives an element a value.
func (in *instance) isAssigned(e *element) bool {
	for r := range in.live(in.model, "listOfInitialAssignments", "listOfRules") {
		if r.attr("variable")+r.attr("symbol") == e.attr("id") && r.child("math") != nil {
			return true
		}
	}
	return false
}

// readFactors finds how an instance's time and extents convert. Its parent's are known.
func (in *instance) readFactors() {
	if outer := in.parent; outer != nil && !in.isGone(in.model) {
		in.timeFactor = times(outer.timeFactor, outer.factor(in.submodel, "timeConversionFactor"))
		in.extentFactor = times(outer.extentFactor, outer.factor(in.submodel, "extentConversionFactor"))
	}
}

// equation says that a value is zero.
type equation struct {
	place
	value *node
	fast  bool // it balances fast reactions
}

// readRules reads the initial assignments and the rules. One with no formula has no effect.
func (in *instance) readRules() {
	for e := range in.live(in.model, "listOfInitialAssignments", "listOfRules") {
		n := scope{instance: in}.math(e)
		if n == nil {
			continue
		} else if e.name == "algebraicRule" {
			in.equations = append(in.equations, equation{place: e.place, value: n})
			continue
		}
		q, factor := in.quantity(e.attr("variable")+e.attr("symbol"), e.place)
		switch n = times(n, factor); {
		case q.kind == "reaction":
			in.fail(e.place, "", "the rate of the reaction %s cannot be assigned", q.name)
		case e.name == "initialAssignment" && in.assigned[q], e.name != "initialAssignment" && (q.rule != nil || q.rate != nil):
			in.fail(e.place, "", "%s already has such a rule", q.name)
		case e.name == "initialAssignment":
			q.begin(n)
			in.assigned[q] = true
		case e.name == "rateRule":
			q.rate = over(n, in.timeFactor)
		default:
			q.rule, q.output, q.place = n, true, e.place
		}
	}
	for e := range in.live(in.model, "listOfConstraints") {
		if e.child("math") != nil {
			in.warn(e.place, "", "this constraint is not checked")
		}
	}
}

// begin gives a quantity its value at the start, in place of any other.
func (q *quantity) begin(n *node) {
	if s := q.species; s != nil {
		s.amount.start, s.concentration.start = nil, nil
	}
	q.start = n
}

// fillGaps deals with the values that a model leaves out.
func (t *translator) fillGaps() {
	for _, q := range t.quantities {
		s := q.species
		if q.changed && !q.used && q.start != nil && q.start.op == opNumber && math.IsNaN(q.start.value) {
			q.start = nil // it only records an event, and a state must be finite
		}
		switch {
		case q.definition() != nil, s != nil && (q != s.meant || s.other(q).start != nil):
		case q.solved:
			q.start = number(1)
		case s != nil, q.kind == "parameter" && q.isState():
			t.warn(q.place, "", "the %s %s has no initial value, so it starts at 0", q.kind, strings.Trim(q.name, "[]"))
			q.start = number(0)
		case q.kind == "compartment" || q.kind == "stoichiometry":
			if q.start = number(1); q.used && !t.points[q] {
				t.warn(q.place, "", "the %s %s has no value, so it is 1", q.kind, q.name)
			}
		case q.used:
			t.fail(q.place, "give it one in the file, or with --set", "the %s %s has no value", q.kind, q.name)
		default:
			q.start = undefined()
		}
	}
}
