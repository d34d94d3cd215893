package compiler

import (
	"slices"

	"github.com/pnodegen/pnodegen/internal/backend/cudasrc"
	"github.com/pnodegen/pnodegen/internal/compiler/members"
	"github.com/pnodegen/pnodegen/internal/ir/lane"
	"github.com/pnodegen/pnodegen/symdiff"
)

// A member's step is straight-line code. These bound its operations where it is compiled in process,
// and where it is printed as Go, assembly or CUDA C.
const memberBudget, printedMemberBudget = 300_000, 12_000

// HasMembers reports whether lanes can carry the members of a sweep of the model.
func (p *Program) HasMembers() bool { return p.hasMembers(memberBudget) }

func (p *Program) hasMembers(budget int) bool {
	return len(p.inputList) == 0 && p.Algebra == nil && !isQueued(p.Model.Events) &&
		members.Cost(len(p.field), len(symdiff.Sorted(p.field...))) <= budget
}

// MemberKernels returns those that are worth printing, which may be none, or all but the implicit method's.
func (p *Program) MemberKernels() (funcs []*symdiff.Func) {
	if !p.hasMembers(printedMemberBudget) {
		return nil
	}
	m := p.Members()
	for _, name := range m.Names() {
		f := m.Kernel(name)
		if funcs = append(funcs, f); len(funcs) > len(lane.Kernels) && f.Ops() > printedMemberBudget {
			return funcs[:len(lane.Kernels)]
		}
	}
	return funcs
}

// MembersCUDA returns the text for abi.Members.CUDA, which is empty if there are no such kernels.
func (p *Program) MembersCUDA() string {
	funcs := p.MemberKernels()
	if funcs == nil {
		return ""
	}
	return cudasrc.Members(p.Members().Record, funcs)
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
