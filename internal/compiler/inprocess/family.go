package inprocess

import (
	"fmt"
	"slices"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/compiler"
	"github.com/pnodegen/pnodegen/symdiff"
)

// Family is the problem of a sweep. Its parameters are the varied numbers, in the order of their
// names, and hold the model's own values. All others are compiled in as constants.
type Family struct {
	Problem
	// Names has the model's spelling of each varied number. A state x is x(0).
	Names []string

	program *compiler.Program
	starts  []*symdiff.Node // nil for a state that starts from Y0
}

// Vary returns the family in which the named parameters and initial values vary. An error is about
// the names or the settings, unless it is a dsl.Diagnostic.
func Vary(m *dsl.Model, order int, settings []Setting, names []string) (*Family, error) {
	own, err := numbers(m, settings)
	if err != nil {
		return nil, err
	}
	f := &Family{Problem: Problem{Y0: own.Y0, T0: own.T0, T1: own.T1}}
	var varied []symdiff.Slot
	for _, name := range names {
		slot, err := m.Resolve(name)
		if err != nil {
			return nil, err
		}
		if slices.Contains(varied, slot) {
			return nil, fmt.Errorf("%s is varied twice", name)
		}
		values := map[int][]float64{symdiff.ParamBuffer: own.Params, symdiff.StateBuffer: own.Y0}
		varied, f.Params = append(varied, slot), append(f.Params, values[slot.Buffer][slot.Index])
	}
	family := compiler.Family(m, own.Params, varied)
	for _, p := range family.Params {
		f.Names = append(f.Names, p.Name)
	}
	for _, s := range family.States {
		f.starts = append(f.starts, s.Init)
	}
	for _, s := range settings {
		switch slot, err := m.Resolve(s.Name); {
		case err != nil: // it only keeps noise off
		case slices.Contains(varied, slot):
			return nil, fmt.Errorf("%s is both set and varied", s.Name)
		case slot.Buffer == symdiff.StateBuffer:
			f.starts[slot.Index] = nil
		}
	}
	model, err := New(family, order)
	if err != nil {
		return nil, err
	}
	f.Model, f.program = model.loaded, model.Program
	return f, nil
}

// Vary returns the model's family, as the function Vary does.
func (m *Model) Vary(settings []Setting, names []string) (*Family, error) {
	return Vary(m.source, m.order, settings, names)
}

// Initial writes the initial state of the member with these parameters. It is safe for concurrent use.
func (f *Family) Initial(params, y0 []float64) {
	for i, start := range f.starts {
		switch {
		case start == nil || start.Op == symdiff.Const:
			y0[i] = f.Y0[i]
		case start.Op == symdiff.Load:
			y0[i] = params[start.Slot.Index]
		default:
			y0[i] = symdiff.Eval([]*symdiff.Node{start}, func(s symdiff.Slot) float64 { return params[s.Index] })[0]
		}
	}
}
