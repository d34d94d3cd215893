package sbml

import (
	"cmp"
	"slices"
)

type event struct {
	place
	label                    string
	trigger, delay, priority *node // the last two may be nil
	initially, persistent    bool
	sets                     []assignment
}

type assignment struct {
	target *quantity
	value  *node
}

// opTriggered marks a value that is computed when the event is triggered.
const opTriggered = "triggered"

func (e *event) formulas() []**node {
	all := []**node{&e.trigger, &e.delay, &e.priority}
	for i := range e.sets {
		all = append(all, &e.sets[i].value)
	}
	return all
}

// readEvents leaves out what has no formula, since that has no effect.
func (in *instance) readEvents() {
	s := scope{instance: in}
	for el := range in.live(in.model, "listOfEvents") {
		trigger := el.child("trigger")
		e := &event{place: el.place, label: cmp.Or(el.attr("name"), el.attr("id")), trigger: s.math(trigger), priority: s.math(el.child("priority"))}
		if e.trigger == nil {
			continue
		}
		if e.delay = s.math(el.child("delay")); e.delay != nil {
			e.delay = times(e.delay, in.timeFactor)
		}
		e.initially, e.persistent = in.flag(trigger, "initialValue", true), in.flag(trigger, "persistent", true)
		for a := range in.live(el, "listOfEventAssignments") {
			value := s.math(a)
			if value == nil {
				continue
			}
			q, factor := in.quantity(a.attr("variable"), a.place)
			if q.rule != nil {
				in.fail(a.place, "", "an event cannot change %s, which a rule or a kinetic law determines", q.name)
			}
			if value = times(value, factor); in.flag(el, "useValuesFromTriggerTime", true) && value.op != opNumber {
				value = apply(opTriggered, value)
			}
			q.changed, e.sets = true, append(e.sets, assignment{q, value})
		}
		if len(e.sets) > 0 {
			in.events = append(in.events, e)
		}
	}
}

// retargetEvents makes the events change what is held of each species.
func (t *translator) retargetEvents() {
	resized := slices.DeleteFunc(slices.Clone(t.species), func(s *species) bool {
		return !s.compartment.changed || s.held != s.concentration || s.held.rate == nil
	})
	for _, e := range t.events {
		if !t.spend((len(resized) + len(t.pools)*maxFast) * len(e.sets) / 16) {
			return
		}
		after := func(q *quantity) *node {
			if i := slices.IndexFunc(e.sets, func(a assignment) bool { return a.target == q }); i >= 0 {
				return e.sets[i].value
			}
			return nil
		}
		for i, a := range e.sets {
			if s := a.target.species; s != nil {
				e.sets[i] = assignment{s.held, s.convert(a.value, a.target, s.held)}
			}
		}
		// A compartment that changes its size keeps the amounts in it.
		for _, s := range resized {
			if size := after(s.compartment); size != nil {
				amount := times(cmp.Or(after(s.held), s.held.ref()), s.compartment.ref())
				e.sets = append(slices.DeleteFunc(e.sets, func(a assignment) bool { return a.target == s.held }), assignment{s.held, over(amount, size)})
			}
		}
		for _, p := range t.pools {
			changes := mapped(p.members, func(s *species) *node {
				if value := after(s.held); value != nil {
					return s.convert(minus(value, s.held.ref()), s.held, s.amount)
				}
				return number(0)
			})
			if change := plus(combine(p.weights, changes), t.gain(p, same)); !change.is(0) {
				e.sets = append(e.sets, assignment{p.quantity, plus(p.ref(), change)})
			}
		}
		for _, r := range t.loose {
			e.sets = append(e.sets, assignment{r.extent, number(0)})
		}
	}
}

func (w *writer) event(e *event) {
	w.put("when ", e.trigger)
	if e.delay != nil {
		w.put(", after ", e.delay)
	}
	if e.priority != nil {
		w.put(", priority ", e.priority)
	}
	if !e.initially {
		w.put(", initially false")
	}
	if e.persistent {
		w.put(", persistent")
	} else {
		w.put(", while true")
	}
	before := " do "
	for _, a := range e.sets {
		w.put(before, a.target.name, " = ", a.value)
		before = ", "
	}
	w.end(e.place, e.label)
}
