package sbml

import "cmp"

// fate is what comp does to an element: it is gone, and perhaps another stands for it.
type fate struct {
	by object
	// factor is how much larger that is. It is asked for later, when the quantities exist.
	factor func() *node
}

func noFactor() *node { return nil }

func (in *instance) isGone(e *element) bool {
	_, gone := in.fates[e]
	return gone
}

// final follows replacements to the end.
func (o object) final() (object, func() *node) {
	f := o.instance.fates[o.element]
	if f.by.element == nil || !o.instance.spend(1) {
		return o, noFactor
	}
	last, rest := f.by.final()
	return last, func() *node { return times(f.factor(), rest()) }
}

// remove deletes an element with all that it holds, except what has a replacement of its own.
func (o object) remove() {
	in := o.instance
	mark := func(e *element) bool {
		if !in.isGone(e) {
			in.fates[e] = fate{}
		}
		if sub := in.submodels[e]; sub != nil {
			object{sub, sub.model}.remove()
		}
		return in.spend(1)
	}
	mark(o.element)
	o.walk(mark)
}

// replace carries out a model's deletions and replacements. Those of its submodels are done.
func (in *instance) replace() {
	for e := range in.model.items("listOfSubmodels") {
		for deletion := range e.items("listOfDeletions") {
			if o := in.submodels[e].pointedAt(deletion); o.element != nil {
				o.remove()
			}
		}
	}
	in.model.walk(func(e *element) bool {
		own := object{in, e}
		for r := range e.items("listOfReplacedElements") {
			if old := in.inSubmodel(r); old.element != nil {
				old.giveWay(own, func() *node { return in.factor(r, "conversionFactor") })
			}
		}
		if r := e.child("replacedBy"); r != nil {
			if other := in.inSubmodel(r); other.element != nil {
				own.giveWay(other, noFactor)
				if heir, _ := other.final(); in.ids[e.attr("id")] == e {
					heir.instance.renamed[heir.element] = in.nameOf(e)
				}
			}
		}
		return true
	})
}

// giveWay makes heir stand for o, and for whatever has taken o's place already.
func (o object) giveWay(heir object, factor func() *node) {
	last, earlier := o.final()
	if end, _ := heir.final(); end == last {
		return
	}
	last.remove()
	last.instance.fates[last.element] = fate{heir, func() *node {
		if back := earlier(); back != nil {
			return over(cmp.Or(factor(), number(1)), back)
		}
		return factor()
	}}
}

// inSubmodel returns what a replacement points at.
func (in *instance) inSubmodel(r *element) object {
	sub := in.submodels[in.ids[r.attr("submodelRef")]]
	if sub == nil {
		in.fail(r.place, "", "the model has no submodel %.40q", r.attr("submodelRef"))
	}
	if sub == nil || r.attr("deletion") != "" {
		return object{}
	}
	return sub.pointedAt(r)
}

// pointedAt follows a reference into this instance. The object has no element after an error, and
// for a unit, which no solution depends on.
func (in *instance) pointedAt(r *element) (o object) {
	switch port := in.ports[r.attr("portRef")]; {
	case r.attr("unitRef") != "":
		return object{}
	case port != nil && r.name != "port":
		o = in.pointedAt(port)
	default:
		if o = (object{in, cmp.Or(in.ids[r.attr("idRef")], in.metaids[r.attr("metaIdRef")])}); o.element == nil {
			in.fail(r.place, "", "the model %.40s has no %.40q", in.model.attr("id"), r.attr("idRef")+r.attr("metaIdRef")+r.attr("portRef"))
		}
	}
	deeper := cmp.Or(r.child("sBaseRef"), r.child("sbaseRef"))
	if deeper == nil || o.element == nil {
		return o
	}
	if sub := o.instance.submodels[o.element]; sub != nil {
		return sub.pointedAt(deeper)
	}
	in.fail(deeper.place, "", "this points into the %s %.40s, which is not a submodel", o.name, o.attr("id"))
	return object{}
}
