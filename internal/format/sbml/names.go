package sbml

import (
	"slices"
	"strings"
)

// fresh returns a name that nothing has yet, and takes it.
func (t *translator) fresh(name string) string {
	for t.taken[name] && t.spend(len(name)) {
		name += "_"
	}
	t.taken[name] = true
	return name
}

// settleNames keeps each id as the name, unless the .ode language cannot: then it gets a final _.
func (t *translator) settleNames() {
	var losers []*quantity
	t.taken["t"] = true
	for _, q := range t.quantities {
		if t.taken[q.name] {
			losers = append(losers, q)
		} else {
			t.taken[q.name], t.named[q.name] = true, q
		}
	}
	for _, q := range losers {
		if t.named[q.name] == nil {
			t.named[q.name] = q
		}
		if inner, bracketed := strings.CutPrefix(q.name, "["); bracketed {
			q.name = "[" + t.fresh(strings.TrimSuffix(inner, "]")) + "]"
		} else if q.name == "t" {
			q.name = t.fresh(t.longestT())
		} else {
			q.name = t.fresh(q.name)
		}
	}
	for _, f := range t.functions {
		if isBuiltin(f.name) {
			f.name += "_"
		}
		f.name = t.fresh(f.name)
	}
	for _, f := range t.functions {
		for _, arg := range f.args {
			t.taken[arg.name] = true // so that it hides no name that is made later
		}
	}
}

// longestT returns the longest of t, t_, t__ and so on that is taken. That is the one that answers to t.
func (t *translator) longestT() (longest string) {
	for name := range t.taken {
		if strings.TrimRight(name, "_") == "t" {
			longest = max(longest, name)
		}
	}
	return longest
}

// isBuiltin reports a function that a translated formula may call, or that has a syntax of its own.
func isBuiltin(name string) bool {
	name = strings.ToLower(name)
	_, known := operate(name, nil)
	_, inverse := operate("arc"+strings.TrimPrefix(name, "a"), nil)
	return known || inverse || slices.Contains(strings.Fields(
		"sqrt ceil log2 log10 lgamma sign delay triggered if then else sum of shift do when at boundary history table after priority"), name)
}
