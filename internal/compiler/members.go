package compiler

import (
	"slices"

	"github.com/pnodegen/pnodegen/internal/backend/cudasrc"
	"github.com/pnodegen/pnodegen/internal/compiler/members"
	"github.com/pnodegen/pnodegen/internal/ir/lane"
	"github.com/pnodegen/pnodegen/runtime/abi"
	"github.com/pnodegen/pnodegen/symdiff"
)

// A member's step is straight-line code. These bound its operations where it is compiled in process,
// and where it is printed as Go, assembly or CUDA C.
const memberBudget, printedMemberBudget = 300_000, 12_000

// HasMembers reports whether lanes can carry the members of a sweep of the model.
func (p *Program) HasMembers() bool { return p.hasMembers(memberBudget) }

func (p *Program) hasMembers(budget int) bool {
	unforeseen := func(input abi.Input) bool { return input.Table < 0 || input.Drives && input.Motion == abi.Free }
	return p.Algebra == nil && !slices.ContainsFunc(p.inputList, unforeseen) && !p.awaitsEquality() &&
		members.Cost(len(p.field), len(symdiff.Sorted(p.field...))) <= budget
}

// awaitsEquality reports whether an event may wait for a value that moves with the states to equal
// another. The lanes would not see that.
func (p *Program) awaitsEquality() bool {
	moves := func(n *symdiff.Node) bool {
		return n.Op == symdiff.Load && n.Slot.Buffer != symdiff.ParamBuffer && (n.Slot.Buffer != symdiff.StateBuffer || !p.field[n.Slot.Index].Is(0))
	}
	return isQueued(p.Model.Events) && slices.ContainsFunc(p.branches[p.TimeSwitches:], func(n *symdiff.Node) bool {
		return n.Op == symdiff.Equal && slices.ContainsFunc(symdiff.Sorted(n), moves)
	})
}

// MemberKernels returns those that are worth printing, which may be none, or all but the implicit method's.
func (p *Program) MemberKernels() (funcs []*symdiff.Func) {
	if !p.hasMembers(printedMemberBudget) {
		return nil
	}
	m := p.Members()
	for _, name := range m.Names() {
		f := m.Kernel(name)
		if funcs = append(funcs, f); len(funcs) > lane.Basic && f.Ops() > printedMemberBudget {
			return funcs[:lane.Basic]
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
	denominators, switches := importOrZero(g, denominators), importOrZero(g, p.branches[p.TimeSwitches:])
	return members.New(g, inputsAsParams(g, field), inputsAsParams(g, denominators), inputsAsParams(g, switches), p.params().Size)
}

// Timing returns abi.Members.Timing.
func (p *Program) Timing() (params []int) {
	var arguments []*symdiff.Node
	for _, input := range p.Model.Inputs {
		arguments = append(arguments, input.Argument)
	}
	g, timed := fresh(slices.Concat(p.branches[:p.TimeSwitches], p.bumps))
	for _, n := range symdiff.Sorted(append(timed, importOrZero(g, arguments)...)...) {
		if n.Op == symdiff.Load && n.Slot.Buffer == symdiff.ParamBuffer {
			params = append(params, n.Slot.Index)
		}
	}
	return params
}
