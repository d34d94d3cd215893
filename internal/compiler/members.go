package compiler

import (
	"slices"

	"github.com/pnodegen/pnodegen/internal/compiler/members"
	"github.com/pnodegen/pnodegen/symdiff"
)

// HasMembers reports whether lanes can carry the members of a sweep of the model.
func (p *Program) HasMembers() bool {
	return len(p.inputList) == 0 && p.Algebra == nil && !isQueued(p.Model.Events)
}

// Members returns the model as lanes carry it.
func (p *Program) Members() *members.Model {
	g, field := fresh(p.field)
	var denominators []*symdiff.Node
	for _, q := range p.quotients {
		denominators = append(denominators, q.below)
	}
	return members.New(g, field, importOrZero(g, denominators), importOrZero(g, p.branches[p.TimeSwitches:]), len(p.Model.Params))
}

// Timing returns abi.Members.Timing.
func (p *Program) Timing() (params []int) {
	for _, n := range symdiff.Sorted(slices.Concat(p.branches[:p.TimeSwitches], p.bumps)...) {
		if n.Op == symdiff.Load && n.Slot.Buffer == symdiff.ParamBuffer {
			params = append(params, n.Slot.Index)
		}
	}
	return params
}
