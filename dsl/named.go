package dsl

import (
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/pnodegen/pnodegen/internal/base/suggest"
	"github.com/pnodegen/pnodegen/internal/format/textfile"
	"github.com/pnodegen/pnodegen/symdiff"
)

// keepNamed gives the model the values of its parameters and intermediates. One that needs noise,
// or an input that nothing else reads, gets nil.
func (p *parser) keepNamed(m *Model, inputs []*symdiff.Node, load func(symdiff.Slot) *symdiff.Node) {
	symbols := slices.Concat(p.byKind[paramKind], p.byKind[derivedKind], p.byKind[intermediateKind])
	roots := make([]*symdiff.Node, len(symbols))
	for i, s := range symbols {
		roots[i] = s.node
	}
	lacking := make([]bool, p.graph.Len())
	for _, n := range symdiff.Sorted(roots...) {
		lacking[n.ID] = slices.ContainsFunc(n.Operands(), func(a *symdiff.Node) bool { return lacking[a.ID] }) ||
			n.Op == symdiff.Load && (n.Slot.Buffer > symdiff.InputBuffer || n.Slot.Buffer == symdiff.InputBuffer && inputs[n.Slot.Index] == nil)
	}
	m.named = make(map[string]*symdiff.Node, len(symbols))
	values := m.Graph.Import(slices.DeleteFunc(roots, func(n *symdiff.Node) bool { return lacking[n.ID] }), load)
	for _, s := range symbols {
		if m.named[s.name] = nil; !lacking[s.node.ID] {
			m.named[s.name], values = values[0], values[1:]
		}
	}
}

// Columns lists, without repeats, the states, the outputs, and the other names that
// [Model.WithOutputs] takes, but for parameters.
func (m *Model) Columns() (names []string) {
	seen := map[string]bool{}
	for _, s := range m.States {
		names, seen[s.Name] = append(names, s.Name), true
	}
	for _, a := range m.Aux {
		if !seen[a.Name] {
			names, seen[a.Name] = append(names, a.Name), true
		}
	}
	for _, p := range m.Params {
		seen[p.Name] = true
	}
	for _, name := range slices.Sorted(maps.Keys(m.named)) {
		if !seen[name] && m.named[name] != nil {
			names = append(names, name)
		}
	}
	return names
}

// WithOutputs returns a copy of the model whose outputs are the values of these names: of states,
// outputs, parameters or intermediates. Each is named as it is given, and need not be finite. A name
// finds its value as in [Model.Resolve].
func (m *Model) WithOutputs(names []string) (*Model, error) {
	all := make(map[string]Aux, len(m.named)+len(m.States))
	for name, n := range m.named {
		all[name] = Aux{Value: n, Pos: Pos{1, 1}}
	}
	for _, a := range m.Aux {
		all[a.Name] = a
	}
	for i, s := range m.States {
		all[s.Name] = Aux{Value: m.Graph.Load(symdiff.StateBuffer, i), Pos: s.Pos}
	}
	own := *m
	own.Aux, own.AnyOutputs = nil, true
	for _, typed := range names {
		name, err := nameAmong(all, typed)
		if err != nil {
			return nil, err
		}
		a := all[name]
		if a.Value == nil {
			return nil, fmt.Errorf("%s needs noise, or a delay or a table that nothing else reads; name it on an aux line", name)
		}
		a.Name, a.Text = strings.TrimSpace(typed), name
		own.Aux = append(own.Aux, a)
	}
	return &own, nil
}

func nameAmong(all map[string]Aux, typed string) (string, error) {
	name := plainName(typed)
	for _, spelling := range []string{name, renamed(name, maps.Keys(all))} {
		if _, found := all[spelling]; found {
			return spelling, nil
		}
	}
	names := slices.Sorted(maps.Keys(all))
	switch found := slices.DeleteFunc(slices.Clone(names), func(other string) bool { return fold(other) != fold(name) }); {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return "", ambiguous(name, found)
	}
	if near, ok := suggest.Closest(name, names); ok {
		return "", fmt.Errorf("nothing in the model is named %q; did you mean %s?", name, near)
	}
	return "", fmt.Errorf("nothing in the model is named %q", name)
}

func plainName(typed string) string {
	return strings.ReplaceAll(strings.TrimSpace(textfile.Plain(typed)), `"`, "''")
}

// renamed returns the name that a converted model has for an id. Only t cannot stay, being the time:
// it is the longest of t_, t__ and so on.
func renamed(id string, names iter.Seq[string]) string {
	if id != "t" {
		return id
	}
	for name := range names {
		if strings.TrimRight(name, "_") == "t" {
			id = max(id, name)
		}
	}
	return id
}

func ambiguous(name string, found []string) error {
	return fmt.Errorf("%q could be %s; write it in the letter case of its definition", name, strings.Join(found, " or "))
}

// Hold notes that the model was built with this value for a name, so that setting it again is no
// error even if the name cannot be set.
func (m *Model) Hold(name string, value float64) { m.silencers[name] = value }

// Redirect makes [Model.Resolve] take a name for another: a state for the parameter that gives its
// initial value, so that what else is computed from that follows.
func (m *Model) Redirect(name, other string) {
	if m.redirected == nil {
		m.redirected = map[string]string{}
	}
	m.redirected[name] = other
}
