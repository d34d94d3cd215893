package compiler

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/compiler/algebra"
	"github.com/pnodegen/pnodegen/runtime/abi"
	"github.com/pnodegen/pnodegen/symdiff"
)

const (
	defaultOrder = 3
	// MaxOrder is the highest order of the prior.
	MaxOrder = 8
)

// Program is a model at one order of the prior. It is safe for concurrent use: a method that
// returns a function builds it anew, in a graph of its own. Such a method returns nil if
// the function would have nothing to write.
type Program struct {
	Model    *dsl.Model
	Order    int
	Sparsity [][]int // for each row of the Jacobian, its columns that can be non-zero
	// Factors are those beyond the ODE's exact residual. They need the full Jacobian.
	Factors []Factor
	// Constants lists the states that the solver gives no noise, since they never change.
	Constants []int
	// Algebra is nil if the model has no algebraic equation.
	Algebra *algebra.System

	// TimeSwitches and StateSwitches count the numbers that Branches writes.
	TimeSwitches, StateSwitches int
	// BumpCount counts those that Bumps writes.
	BumpCount int
	// PoleCount counts the denominators that Poles writes.
	PoleCount int

	field           []*symdiff.Node // in the model's graph, which is only ever read
	branches, bumps []*symdiff.Node
	quotients       []quotient
	inputList       []abi.Input
	lifted          func() *lifted
	linearisation   func() ([]*symdiff.Node, [][]*symdiff.Node)
}

// New prepares m. An order of 0 means the file's, or 3 if the file names none.
func New(m *dsl.Model, order int) (*Program, error) {
	order = cmp.Or(order, m.Order, defaultOrder)
	if order < 1 || order > MaxOrder {
		return nil, fmt.Errorf("order %d is out of range: use 1 to %d", order, MaxOrder)
	}
	if len(m.States) == 0 {
		return nil, fmt.Errorf("%s has no differential equation", m.File)
	}
	if err := algebra.RefuseDelays(m); err != nil {
		return nil, err
	}
	m, inputs := expandInputs(m)
	p := &Program{Model: m, Order: order, inputList: inputs}
	for _, s := range m.States {
		p.field = append(p.field, s.Field)
	}
	equations, err := p.setAlgebra()
	if err != nil {
		return nil, err
	}
	p.Sparsity = symdiff.Envelope(p.field, symdiff.StateBuffer)
	g, field := fresh(slices.Concat(p.field, equations))
	watched := slices.Concat(field, watchedTriggers(g, m.Events))
	onTime, onState := findSwitches(g, watched)
	p.branches, p.TimeSwitches, p.StateSwitches = append(onTime, onState...), len(onTime), len(onState)
	p.bumps = findBumps(g, watched)
	p.quotients = findQuotients(g, field, m.Params)
	p.BumpCount, p.PoleCount = len(p.bumps), len(p.quotients)
	p.lifted = sync.OnceValue(p.lift)
	p.linearisation = sync.OnceValues(func() ([]*symdiff.Node, [][]*symdiff.Node) {
		g, f := fresh(p.field)
		return f, jacobianIn(g, f, p.Sparsity)
	})
	return p, nil
}

// AtOrder returns the same model at another order, from 1 to 8.
func (p *Program) AtOrder(order int) *Program {
	other := *p
	other.Order = order
	return &other
}

// Linearisation returns the field and its Jacobian, with jac[i] parallel to Sparsity[i].
// They load from the model's buffers. Every call returns the same nodes, all of one graph.
func (p *Program) Linearisation() (f []*symdiff.Node, jac [][]*symdiff.Node) {
	return p.linearisation()
}

// Field returns the function for abi.Model.Field.
func (p *Program) Field() *symdiff.Func {
	g, f := fresh(p.field)
	return function("field", "writes the derivative of each state.", g, f, p.inputs()...)
}

// Diagonal returns the function for abi.Model.Diagonal.
func (p *Program) Diagonal() *symdiff.Func {
	g, f := fresh(p.field)
	f = append(f, g.Diagonal(f, symdiff.StateBuffer)...)
	return function("diagonal", "writes the field, then the diagonal of its Jacobian.", g, f, p.inputs()...)
}

// Taylor returns the function for abi.Model.Taylor. At a kink it takes the side that the
// direction leads to.
func (p *Program) Taylor() *symdiff.Func {
	g, f := fresh(p.field)
	var out []*symdiff.Node
	for _, coefficients := range g.Taylor(f, p.Order, g.Load(symdiff.TimeBuffer, 1))[2:] {
		out = append(out, coefficients...)
	}
	inputs := p.inputs()
	inputs[symdiff.TimeBuffer].Size = 2
	return function("taylor", "writes the solution's Taylor coefficients from degree 2 on.", g, out, inputs...)
}

// Outputs returns the function for abi.Model.Outputs.
func (p *Program) Outputs() *symdiff.Func {
	var values []*symdiff.Node
	for _, a := range p.Model.Aux {
		values = append(values, a.Value)
	}
	g, values := fresh(values)
	return function("outputs", "writes the auxiliary outputs.", g, values, p.inputs()...)
}

// Branches returns the function for abi.Model.Branches.
func (p *Program) Branches() *symdiff.Func {
	g, values := fresh(p.branches)
	return function("branches", "writes which way each switch in the field goes.", g, values, p.inputs()...)
}

// MaySwitch returns the function for abi.Model.MaySwitch.
func (p *Program) MaySwitch() *symdiff.Func {
	return p.mayChange("mayswitch", p.branches[:p.TimeSwitches])
}

// Bumps returns the function for abi.Model.Bumps.
func (p *Program) Bumps() *symdiff.Func {
	g, values := fresh(p.bumps)
	return function("bumps", "writes which smooth inputs are under way.", g, values, p.inputs()...)
}

// MayBump returns the function for abi.Model.MayBump.
func (p *Program) MayBump() *symdiff.Func { return p.mayChange("maybump", p.bumps) }

func (p *Program) mayChange(name string, conditions []*symdiff.Node) *symdiff.Func {
	if len(conditions) == 0 {
		return nil
	}
	g, switches := fresh(conditions)
	out := symdiff.NewGraph()
	values := out.Import([]*symdiff.Node{maySwitch(g, switches)}, func(s symdiff.Slot) *symdiff.Node {
		if s.Buffer == symdiff.ParamBuffer {
			return out.Load(1, s.Index)
		}
		return out.Load(0, s.Index)
	})
	return function(name, "writes 0 only if none of its conditions on time can change within the span.",
		out, values, symdiff.Buffer{Name: "span", Size: 2}, p.params())
}

// Init returns the function that writes the initial state. Its buffers are (params, out).
func (p *Program) Init() *symdiff.Func {
	var values []*symdiff.Node
	for _, s := range p.Model.States {
		values = append(values, s.Init)
	}
	g := symdiff.NewGraph()
	values = g.Import(values, func(s symdiff.Slot) *symdiff.Node { return g.Load(0, s.Index) })
	return function("initial", "writes the initial state.", g, values, p.params())
}

func (p *Program) params() symdiff.Buffer {
	return symdiff.Buffer{Name: "params", Size: len(p.Model.Params) + abi.InputSlots*len(p.inputList)}
}

// inputs returns the buffers that a model's expressions load from.
func (p *Program) inputs() []symdiff.Buffer {
	return []symdiff.Buffer{{Name: "t", Size: 1}, {Name: "y", Size: len(p.field)}, p.params()}
}

// fresh copies roots, all of one graph, into a new one.
func fresh(roots []*symdiff.Node) (*symdiff.Graph, []*symdiff.Node) { return symdiff.Copy(roots) }

// function writes values to a buffer "out" that follows the inputs.
func function(name, doc string, g *symdiff.Graph, values []*symdiff.Node, inputs ...symdiff.Buffer) *symdiff.Func {
	if len(values) == 0 {
		return nil
	}
	if len(inputs) == symdiff.InputBuffer {
		values = inputsAsParams(g, values)
	}
	f := &symdiff.Func{Name: name, Doc: doc, Graph: g}
	f.Buffers = append(inputs, symdiff.Buffer{Name: "out", Size: len(values)})
	for i, v := range values {
		f.Stores = append(f.Stores, symdiff.Store{Slot: symdiff.Slot{Buffer: len(inputs), Index: i}, Value: v})
	}
	return f
}
