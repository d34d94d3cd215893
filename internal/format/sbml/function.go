package sbml

import (
	"math"
	"slices"
	"strings"
)

// call applies a function definition. One that is more than a formula of its arguments is written
// out, since what it means depends on where it is used.
func (in *instance) call(id string, args []*node, at place) *node {
	o, _ := in.find(id, at)
	if o.element == nil {
		return undefined()
	} else if o.name != "functionDefinition" {
		in.fail(at, "", "%s is not a function", id)
		return undefined()
	}
	switch f := o.instance.function(o); {
	case f.rule == nil:
		in.fail(at, "", "the function %s calls itself, or has no formula", id)
	case len(args) != len(f.args):
		in.fail(at, "", "the function %s takes %d arguments, not %d", id, len(f.args), len(args))
	case f.inlined:
		return in.inline(f, args)
	default:
		return &node{op: opCall, of: f, args: args}
	}
	return undefined()
}

// function reads a definition when it is first called.
func (in *instance) function(o object) *quantity {
	if f := in.made[o.element]; f != nil {
		return f
	}
	f := &quantity{place: o.place, kind: "function", name: in.nameOf(o.element), label: o.attr("name")}
	in.made[o.element] = f
	lambda := o.child("math").child("lambda")
	if lambda == nil {
		lambda = o.child("math").child("semantics").child("lambda")
	}
	if lambda == nil || len(lambda.children) == 0 || !in.enter() {
		return f
	}
	defer in.leave()
	s, last := scope{in, map[string]*node{}}, len(lambda.children)-1
	if last > maxBound {
		in.fail(o.place, "", "the function %s passes the limit of %d arguments", f.name, maxBound)
		return f
	}
	for _, bound := range lambda.children[:last] {
		ci := bound.child("ci")
		if bound.name != "bvar" || ci == nil {
			s.unsupported(bound)
			return f
		}
		arg := &quantity{place: ci.place, kind: "argument", name: in.checkID(strings.TrimSpace(ci.text), ci.place)}
		f.args, s.local[arg.name] = append(f.args, arg), arg.ref()
	}
	body := s.formula(lambda.children[last])
	if body.op == opNumber && math.IsNaN(body.value) {
		body = in.placeholder(f, o.attr("id"))
	}
	f.rule = body
	f.inlined = last == 0 || last > maxArguments || len(s.local) < last || in.contains(body, func(n *node) bool {
		return n.op == opTime || n.op == opRate || n.op == opDelay || n.op == opName && !slices.Contains(f.args, n.of)
	})
	if !f.inlined {
		in.functions = append(in.functions, f)
	}
	return f
}
