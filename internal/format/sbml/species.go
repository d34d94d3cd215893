package sbml

import (
	"cmp"
	"slices"
)

// species has two quantities, S and [S]. One of them is held, and the other follows from it.
type species struct {
	amount, concentration *quantity
	meant                 *quantity // what its id means in a formula
	held                  *quantity
	stated                *node // the start of the one that is not held, if the model gives that
	compartment           *quantity
	factor                *node // from the extents of reactions to its amount
	boundary              bool
	flows                 []flow
}

func (in *instance) declareSpecies(e *element) {
	s := &species{amount: in.declare(e, "species", in.nameOf(e), "initialAmount"), boundary: in.flag(e, "boundaryCondition", false)}
	s.amount.species, s.amount.constant = s, in.flag(e, "constant", false)
	concentration := *s.amount
	concentration.name, concentration.start = "["+s.amount.name+"]", in.numeric(e, "initialConcentration")
	s.concentration, s.boundary = in.add(&concentration), s.boundary || s.amount.constant
	in.species = append(in.species, s)
}

// linkSpecies puts each species in its compartment, which says what its id means.
func (in *instance) linkSpecies() {
	for e := range in.live(in.model, "listOfSpecies") {
		s := in.made[e].species
		if s.compartment, _ = in.quantity(e.attr("compartment"), e.place); s.compartment.kind != "compartment" && s.compartment.kind != "parameter" {
			in.fail(e.place, "", "%s is not a compartment", s.compartment.name)
		}
		s.meant = s.concentration
		if in.flag(e, "hasOnlySubstanceUnits", false) || in.points[s.compartment] {
			s.meant = s.amount
		}
		s.compartment.used = s.compartment.used || s.meant == s.concentration || s.concentration.start != nil
		in.made[e] = s.meant
	}
}

// readSpeciesFactors takes a species' own conversion factor, or else that of the nearest model.
func (in *instance) readSpeciesFactors() {
	for e := range in.live(in.model, "listOfSpecies") {
		s := in.made[e].species
		s.factor = in.factor(e, "conversionFactor")
		for outer := in; outer != nil && s.factor == nil; outer = outer.parent {
			s.factor = outer.factor(outer.model, "conversionFactor")
		}
	}
}

// convert takes a value of one of the two quantities to that of another, or of the same.
func (s *species) convert(n *node, from, to *quantity) *node {
	switch from {
	case to:
		return n
	case s.amount:
		return over(n, s.compartment.ref())
	}
	return times(n, s.compartment.ref())
}

func (s *species) other(q *quantity) *quantity {
	if q == s.amount {
		return s.concentration
	}
	return s.amount
}

// given returns the quantity whose value at the start the model states.
func (s *species) given() *quantity {
	if s.amount.start == nil && s.concentration.start != nil {
		return s.concentration
	}
	return s.amount
}

// holdSpecies chooses what is solved for, and writes the rest in terms of it.
func (t *translator) holdSpecies() {
	// A compartment's rule may name species, which do not know yet whether they change.
	fixed := func(q *quantity) bool {
		return !t.reaches(q, map[*quantity]bool{}, func(n *node) bool {
			return n.op == opTime || n.op == opRate || n.op == opName && (n.of.isState() || n.of.species != nil)
		})
	}
	isFixed := map[*quantity]bool{}
	for _, s := range t.species {
		if q := s.meant; len(s.flows) > 0 && (q.rule != nil || q.rate != nil) {
			t.fail(q.place, `set boundaryCondition="true" on the species`, "both a rule and reactions change %s", s.amount.name)
		}
		if _, known := isFixed[s.compartment]; !known {
			isFixed[s.compartment] = fixed(s.compartment)
		}
		s.held = t.choose(s, isFixed[s.compartment])
		given, follower := s.given(), s.other(s.held)
		if given == follower {
			s.stated = given.start
		}
		s.held.begin(s.convert(cmp.Or(given.start, undefined()), given, s.held))
		s.held.changed, follower.changed = s.meant.changed, false
		follower.rule, follower.label = s.convert(s.held.ref(), s.held, follower), ""
		if len(s.flows) > 0 {
			s.held.rate = s.convert(s.production(), s.amount, s.held)
		} else if t.options.SpeciesAreStates && s.held.rule == nil && !s.held.isState() {
			s.held.rate = number(0)
		}
	}
}

// reaches reports whether a quantity satisfies match, or a part of the rules that it stands on.
func (t *translator) reaches(q *quantity, seen map[*quantity]bool, match func(*node) bool) bool {
	if seen[q] {
		return false
	}
	seen[q] = true
	return match(q.ref()) || t.contains(q.rule, func(n *node) bool {
		return n.op == opName && t.reaches(n.of, seen, match) || n.op != opName && match(n)
	})
}

// choose prefers the concentration, whose size suits an absolute tolerance however small the
// compartment is. Where the two are equal it takes the plainer name.
func (t *translator) choose(s *species, fixed bool) *quantity {
	switch q, size := s.meant, s.compartment.start; {
	case q.rule != nil || q.rate != nil || q.solved:
		return q
	case !fixed, size != nil && size.op == opNumber && !(size.value > 0) && s.given() == s.amount: // it may have no concentration
		return s.amount
	case t.free[s.amount] || t.free[s.concentration], len(s.flows) == 0 && !q.changed && !t.options.SpeciesAreStates:
		return s.given()
	case s.compartment.rule == nil && size.is(1):
		return s.amount
	}
	return s.meant
}

// production returns the rate at which the slow reactions change the amount.
func (s *species) production() *node {
	slow := slices.DeleteFunc(slices.Clone(s.flows), func(f flow) bool { return f.fast })
	return times(s.factor, sum(mapped(slow, func(f flow) *node { return f.signed(times(f.count, f.ref())) })))
}
