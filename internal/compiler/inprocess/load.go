package inprocess

import (
	"sync"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/backend/isa"
	"github.com/pnodegen/pnodegen/internal/compiler"
	"github.com/pnodegen/pnodegen/runtime/abi"
	"github.com/pnodegen/pnodegen/symdiff"
)

// The scratch space that a kernel asks for before it is built, in numbers per lane.
const (
	modelScratch  = 64
	filterScratch = 256
)

// Load returns the runtime's view of a program. It compiles nothing yet.
func Load(p *compiler.Program) *abi.Model {
	kernel := func(exists bool, build func() *symdiff.Func) abi.Kernel {
		if !exists {
			return abi.Kernel{}
		}
		return lazy(build, abi.Scalar, 1, modelScratch)
	}
	m := &abi.Model{
		Params: len(p.Model.Params), Order: p.Order, Sparsity: p.Sparsity,
		TimeSwitches: p.TimeSwitches, StateSwitches: p.StateSwitches, BumpCount: p.BumpCount, PoleCount: p.PoleCount,

		Field:       kernel(true, p.Field),
		Stage:       kernel(p.HasStage(), p.Stage),
		Jacobian:    kernel(true, p.Jacobian),
		Coupling:    p.Coupling,
		Diagonal:    kernel(true, p.Diagonal),
		Taylor:      kernel(p.Order > 1, p.Taylor),
		Outputs:     kernel(len(p.Model.Aux) > 0, p.Outputs),
		Scale:       p.Model.Scale,
		AnyOutputs:  p.Model.AnyOutputs,
		Branches:    kernel(p.TimeSwitches+p.StateSwitches > 0, p.Branches),
		MaySwitch:   kernel(p.TimeSwitches > 0, p.MaySwitch),
		Bumps:       kernel(p.BumpCount > 0, p.Bumps),
		MayBump:     kernel(p.BumpCount > 0, p.MayBump),
		Poles:       kernel(p.PoleCount > 0, p.Poles),
		Guards:      kernel(p.StateSwitches > 0, p.Guards),
		GuardCount:  p.StateSwitches,
		Events:      loadEvents(p),
		Inputs:      loadInputs(p),
		Algebra:     loadAlgebra(p),
		Boundary:    loadBoundary(p),
		Members:     loadMembers(p),
		Interpreted: interpreted,
		Full:        filters(p, false, len(p.Model.States)),
		Single:      filters(p, true, 1),
		CUDA:        sync.OnceValues(func() (string, error) { return p.CUDA(), nil }),
	}
	if m.Inputs == nil {
		m.Batch = lazy(p.Field, isa.Best(), abi.BatchLanes, modelScratch*abi.BatchLanes)
	}
	for _, s := range p.Model.States {
		m.States = append(m.States, s.Name)
	}
	for _, a := range p.Model.Aux {
		m.Aux = append(m.Aux, a.Name)
	}
	return m
}

// Initial returns the initial state for parameters in the model's order.
func Initial(p *compiler.Program, params []float64) []float64 { return initial(p.Model, params) }

func initial(m *dsl.Model, params []float64) []float64 {
	roots := make([]*symdiff.Node, len(m.States))
	for i, s := range m.States {
		roots[i] = s.Init
	}
	return symdiff.Eval(roots, func(s symdiff.Slot) float64 { return params[s.Index] })
}
