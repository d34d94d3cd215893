package sbml

import "cmp"

type reaction struct {
	*quantity // its rate, in extent per time
	fast      bool
	extent    *quantity // see extent.go
}

// flow is what a reaction adds to the amount of a species for each unit of its extent.
type flow struct {
	*reaction
	count   *node
	removes bool
}

func (f flow) signed(n *node) *node {
	if f.removes {
		return negate(n)
	}
	return n
}

func (in *instance) readReactions() {
	for e := range in.live(in.model, "listOfReactions") {
		r := &reaction{quantity: in.made[e], fast: in.flag(e, "fast", false)}
		law := e.child("kineticLaw")
		s := scope{in, in.localParameters(law)}
		r.rule = s.math(law)
		in.contains(r.rule, func(n *node) bool {
			if n.op == opName {
				n.of.used = true // a local parameter that the law does not name needs no value
			}
			return false
		})
		idle := r.rule == nil
		if idle {
			in.warn(e.place, "", "the reaction %s has no kinetic law, so its rate is 0", r.name)
			r.rule = number(0)
		}
		r.rule = over(times(r.rule, in.extentFactor), in.timeFactor)
		for _, list := range []string{"listOfReactants", "listOfProducts"} {
			for ref := range in.live(e, list) {
				count := in.stoichiometry(ref)
				if q, _ := in.quantity(ref.attr("species"), ref.place); q.species == nil {
					in.fail(ref.place, "", "%s is not a species", q.name)
				} else if !q.species.boundary && !idle {
					q.species.flows = append(q.species.flows, flow{r, count, list == "listOfReactants"})
				}
			}
		}
	}
}

// localParameters returns the values of a kinetic law's own names. The law may be nil.
func (in *instance) localParameters(law *element) (local map[string]*node) {
	if law == nil {
		return nil
	}
	for p := range law.items("listOfParameters", "listOfLocalParameters") {
		o, factor := object{in, p}.final()
		if q := o.instance.made[o.element]; q != nil { // a deleted one no longer hides the model's
			if local == nil {
				local = map[string]*node{}
			}
			local[p.attr("id")] = over(q.ref(), factor())
		}
	}
	return local
}

func (in *instance) stoichiometry(ref *element) *node {
	formula := scope{instance: in}.math(ref.child("stoichiometryMath"))
	if q := in.made[ref]; q != nil {
		if q.used = true; formula != nil {
			q.rule = formula
		} else if q.start == nil && in.document.root.attr("level") == "2" {
			q.start = number(1)
		}
		return q.ref()
	}
	return cmp.Or(formula, in.numeric(ref, "stoichiometry"), number(1))
}
