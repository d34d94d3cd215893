package inprocess

import (
	"fmt"
	"slices"
	"sync"

	"github.com/pnodegen/pnodegen/internal/compiler"
	"github.com/pnodegen/pnodegen/runtime/abi"
	"github.com/pnodegen/pnodegen/symdiff"
)

// mostTailored bounds the forms of one model that are kept.
const mostTailored = 8

// tailored holds a model's forms, by the parameters that they leave open.
type tailored struct {
	sync.Mutex
	forms map[string]*abi.Model
}

// Tailored is Problem, with the parameters that are not set compiled in as constants. Where there are
// hundreds, with whole exponents and zeros among them, that makes a solve several times as fast. Each
// new choice of parameters to set compiles the model again.
func (m *Model) Tailored(settings []Setting) (Problem, error) {
	p, err := numbers(m.source, settings)
	if err != nil {
		return p, err
	}
	var open []symdiff.Slot
	for _, s := range settings {
		if slot, err := m.source.Resolve(s.Name); err == nil && slot.Buffer == symdiff.ParamBuffer {
			open = append(open, slot)
		}
	}
	slices.SortFunc(open, func(a, b symdiff.Slot) int { return a.Index - b.Index })
	open = slices.Compact(open)
	all := p.Params
	p.Params = nil
	for _, slot := range open {
		p.Params = append(p.Params, all[slot.Index])
	}

	t, key := &m.tailored, fmt.Sprint(open)
	t.Lock()
	defer t.Unlock()
	if t.forms[key] == nil {
		form, err := New(compiler.Family(m.source, all, open), m.order)
		if err != nil {
			return p, err
		}
		if t.forms == nil || len(t.forms) == mostTailored {
			t.forms = map[string]*abi.Model{}
		}
		t.forms[key] = form.loaded
	}
	p.Model = t.forms[key]
	return p, nil
}
