package dsl

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pnodegen/pnodegen/internal/base/suggest"
	"github.com/pnodegen/pnodegen/symdiff"
)

// Resolve finds a parameter or a state by a name that a user typed: the exact name, or else
// the only one that differs in letter case. The slot indexes Params if its buffer is
// symdiff.ParamBuffer, and States if it is symdiff.StateBuffer. The error says why a name
// cannot be set, or which one was probably meant.
func (m *Model) Resolve(name string) (symdiff.Slot, error) {
	name = plainName(name)
	name = cmp.Or(m.redirected[name], name)
	var settable []string
	for _, p := range m.Params {
		settable = append(settable, p.Name)
	}
	for _, s := range m.States {
		settable = append(settable, s.Name)
	}
	if name == "t" && !slices.Contains(settable, name) {
		name = renamed(name, slices.Values(slices.AppendSeq(slices.Clone(settable), maps.Keys(m.unsettable))))
	}
	found := []string{name}
	if all := slices.Concat(settable, slices.Sorted(maps.Keys(m.unsettable))); !slices.Contains(all, name) {
		found = slices.DeleteFunc(all, func(other string) bool { return fold(other) != fold(name) })
	}
	// A parameter that an event changes is a state too, and gives that its initial value.
	if len(found) == 2 && found[0] == found[1] {
		found = found[:1]
	}
	if len(found) == 0 {
		if near, ok := suggest.Closest(name, settable); ok {
			return symdiff.Slot{}, fmt.Errorf("no parameter or state is named %q; did you mean %s?", name, near)
		}
		const shown = 12
		if len(settable) > shown {
			settable = append(settable[:shown], "...")
		}
		return symdiff.Slot{}, fmt.Errorf("no parameter or state is named %q; the model has %s", name, strings.Join(settable, ", "))
	}
	switch i := slices.Index(settable, found[0]); {
	case len(found) > 1:
		return symdiff.Slot{}, ambiguous(name, found)
	case i < 0:
		return symdiff.Slot{}, fmt.Errorf("%s cannot be set: %s", found[0], m.unsettable[found[0]])
	case i < len(m.Params):
		return symdiff.Slot{Buffer: symdiff.ParamBuffer, Index: i}, nil
	default:
		return symdiff.Slot{Buffer: symdiff.StateBuffer, Index: i - len(m.Params)}, nil
	}
}

// Holds reports whether a parameter that cannot be set, because it keeps noise off, has this value already.
func (m *Model) Holds(name string, value float64) bool {
	_, err := m.Resolve(name)
	for other, v := range m.silencers {
		if err != nil && v == value && fold(other) == fold(strings.TrimSpace(name)) {
			return true
		}
	}
	return false
}
