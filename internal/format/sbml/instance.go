package sbml

import "strings"

// instance is the main model, or one use of a model as a submodel.
type instance struct {
	*translator
	model    *element
	document *Document
	parent   *instance
	submodel *element // in the parent
	prefix   string   // of its names: sub__

	ids, metaids, ports map[string]*element
	submodels           map[*element]*instance
	fates               map[*element]fate
	renamed             map[*element]string
	made                map[*element]*quantity

	// The factors take its time and its reactions' extents to the main model's. Nil is 1.
	timeFactor, extentFactor *node
}

// object is an element in one instance.
type object struct {
	instance *instance
	*element
}

// instantiate adds a model and, after it, its submodels.
func (t *translator) instantiate(d *Document, model *element, parent *instance, submodel *element) *instance {
	in := &instance{
		translator: t, model: model, document: d, parent: parent, submodel: submodel,
		ids: map[string]*element{}, metaids: map[string]*element{}, ports: map[string]*element{}, submodels: map[*element]*instance{},
		fates: map[*element]fate{}, renamed: map[*element]string{}, made: map[*element]*quantity{},
	}
	if parent != nil {
		in.prefix = parent.prefix + t.checkID(submodel.attr("id"), submodel.place) + "__"
		t.checkID(in.prefix, submodel.place)
	}
	t.instances = append(t.instances, in)
	in.index()
	for e := range model.items("listOfSubmodels") {
		if len(t.instances) >= maxSubmodels {
			t.halt(e.place, "the model passes the limit of %d submodels", maxSubmodels)
		}
		document, definition := t.definition(d, e.attr("modelRef"), e.place)
		for outer := in; outer != nil && definition != nil; outer = outer.parent {
			if outer.model == definition {
				t.halt(e.place, "the model %.40s contains itself", e.attr("modelRef"))
			}
		}
		if len(t.errors) > 0 {
			return in
		}
		in.submodels[e] = t.instantiate(document, definition, in, e)
	}
	if len(in.submodels) > 0 && len(t.errors) == 0 {
		in.replace()
	}
	return in
}

// index finds the elements that others can refer to.
func (in *instance) index() {
	var enter func(e *element, local bool)
	enter = func(e *element, local bool) {
		if metaid := e.attr("metaid"); metaid != "" && in.parent != nil {
			in.metaids[metaid] = e
		}
		switch id := e.attr("id"); {
		case id == "", local, e == in.model, e.name == "unitDefinition":
		case e.name == "port":
			in.ports[id] = e
		case in.ids[id] == nil, !hasValue(in.ids[id]):
			in.ids[id] = e
		case hasValue(e) && e.name != "speciesReference" && len(in.errors) < maxDiagnostics:
			in.fail(e.place, "", "the id %.40s is already used, on line %d", id, in.ids[id].pos().Line)
		}
		for _, c := range e.children {
			if c.name != "math" && in.spend(1) {
				enter(c, local || e.name == "kineticLaw")
			}
		}
	}
	enter(in.model, false)
}

func hasValue(e *element) bool {
	switch e.name {
	case "compartment", "species", "parameter", "reaction", "speciesReference", "functionDefinition":
		return true
	}
	return false
}

func (in *instance) nameOf(e *element) string {
	if name := in.renamed[e]; name != "" {
		return name
	}
	return in.prefix + in.checkID(e.attr("id"), e.place)
}

// checkID keeps anything but a plain name from reaching the text.
func (r *reporter) checkID(id string, at place) string {
	foreign := func(r rune) bool { return r != '_' && (r < '0' || r > '9') && (r|0x20 < 'a' || r|0x20 > 'z') }
	if len(id) > maxID {
		r.halt(at, "the id %.40s... passes the limit of %d characters", id, maxID)
	} else if id == "" || id[0] <= '9' || strings.ContainsFunc(id, foreign) {
		r.fail(at, "an id has letters, digits and _, and does not start with a digit", "%.40q is not an id", id)
	}
	return id
}

// find returns what stands for an id once replacements are made, and by what factor that is larger.
// After an error the object has no element.
func (in *instance) find(id string, at place) (object, *node) {
	e := in.ids[id]
	if e == nil {
		in.fail(at, "", "nothing in the model has the id %.40q", id)
		return object{}, nil
	}
	o, factor := object{in, e}.final()
	if o.instance.isGone(o.element) {
		in.fail(at, "", "%s is used here, but has been deleted", id)
		return object{}, nil
	}
	return o, factor()
}

// quantity is find for an id that must have a value. After an error it returns one that is in no model.
func (in *instance) quantity(id string, at place) (*quantity, *node) {
	o, factor := in.find(id, at)
	if o.element != nil {
		if q := o.instance.made[o.element]; q != nil && q.kind != "function" {
			return q, factor
		}
		in.fail(at, "", "the %s %s has no value", o.name, id)
	}
	return &quantity{place: at, name: id}, nil
}

// value returns what an id means in a formula.
func (in *instance) value(id string, at place) *node {
	q, factor := in.quantity(id, at)
	if q.used = true; q.kind != "reaction" {
		return over(q.ref(), factor)
	}
	// A rate is in the main model's units. It goes back to those of the model that made the replacement, if any.
	o, _ := in.find(id, at)
	for !strings.HasPrefix(o.instance.prefix, in.prefix) {
		in = in.parent
	}
	return over(times(over(q.ref(), factor), in.timeFactor), in.extentFactor)
}

// factor returns the value of the parameter that an attribute names, or nil without that attribute.
func (in *instance) factor(e *element, attr string) *node {
	if e.attr(attr) == "" || !in.enter() {
		return nil
	}
	defer in.leave()
	return in.value(e.attr(attr), e.place)
}
