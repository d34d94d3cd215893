package inprocess

import (
	"fmt"
	"sync"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/compiler"
	"github.com/pnodegen/pnodegen/runtime/abi"
	"github.com/pnodegen/pnodegen/symdiff"
)

// Model runs in this process. It is safe for concurrent use.
type Model struct {
	*compiler.Program
	loaded *abi.Model
	// It was made from these.
	source *dsl.Model
	order  int

	tailored tailored

	// WithSlopes returns the model with what a fit needs.
	WithSlopes func() *abi.Model
}

// New prepares m at an order, where 0 means the file's or else the solver's choice.
func New(m *dsl.Model, order int) (*Model, error) {
	program, err := compiler.New(m, order)
	if err != nil {
		return nil, err
	}
	loaded := Load(program)
	if order == 0 && m.Order == 0 {
		var others [compiler.MaxOrder + 1]func() *abi.Model
		for order := range others {
			others[order] = sync.OnceValue(func() *abi.Model { return Load(program.AtOrder(order)) })
		}
		loaded.AtOrder = func(order int) *abi.Model { return others[order]() }
	}
	return &Model{Program: program, loaded: loaded, source: m, order: order, WithSlopes: sync.OnceValue(func() *abi.Model {
		sloped := loaded.Copy()
		sloped.Slopes = loadSlopes(program)
		return sloped
	})}, nil
}

// Setting gives a value to a parameter, or an initial value to a state.
type Setting struct {
	Name  string
	Value float64
}

// Problem is a model with its numbers. It converts to a runtime.Problem.
type Problem struct {
	Model  *abi.Model
	Params []float64
	Y0     []float64
	T0, T1 float64
}

// Problem returns the model's problem with some values changed. An initial value that the
// model computes from parameters follows them, unless it is set itself. An error is about
// the settings, unless it is a dsl.Diagnostic.
func (m *Model) Problem(settings []Setting) (Problem, error) {
	p, err := numbers(m.Model, settings)
	p.Model = m.loaded
	return p, err
}

// Once returns the problem for a single solve. Its parameters are compiled in as constants, which
// spares every evaluation of the field the work that depends on them alone.
func Once(m *dsl.Model, order int, settings []Setting) (Problem, error) {
	p, err := numbers(m, settings)
	if err != nil {
		return p, err
	}
	model, err := New(compiler.Specialise(m, p.Params), order)
	if err != nil {
		return p, err
	}
	p.Model, p.Params = forOneSolve(model.loaded), nil
	return p, nil
}

// numbers returns the problem without its model.
func numbers(m *dsl.Model, settings []Setting) (Problem, error) {
	settings, err := unpair(m, settings)
	if err != nil {
		return Problem{}, err
	}
	return plainNumbers(m, settings)
}

func plainNumbers(m *dsl.Model, settings []Setting) (Problem, error) {
	values := map[symdiff.Slot]float64{}
	for _, s := range settings {
		if m.Holds(s.Name, s.Value) {
			continue
		}
		slot, err := m.Resolve(s.Name)
		if err != nil {
			return Problem{}, err
		}
		if !fault.Finite(s.Value) {
			return Problem{}, fmt.Errorf("%s cannot be %v", s.Name, s.Value)
		}
		if earlier, twice := values[slot]; twice && earlier != s.Value {
			return Problem{}, fmt.Errorf("%s is set to both %v and %v", s.Name, earlier, s.Value)
		}
		values[slot] = s.Value
	}
	override := func(buffer int, numbers []float64) []float64 {
		for slot, v := range values {
			if slot.Buffer == buffer {
				numbers[slot.Index] = v
			}
		}
		return numbers
	}
	p := Problem{T0: m.T0, T1: m.T1}
	for _, param := range m.Params {
		p.Params = append(p.Params, param.Value)
	}
	p.Params = override(symdiff.ParamBuffer, p.Params)
	p.Y0 = override(symdiff.StateBuffer, initial(m, p.Params))
	if i := fault.FirstNotFinite(p.Y0); i >= 0 {
		s := m.States[i]
		return Problem{}, dsl.Diagnostic{
			File: m.File, Pos: s.Pos, Message: fmt.Sprintf("with these parameters the initial value of %s is %v", s.Name, p.Y0[i]),
		}
	}
	return p, nil
}
