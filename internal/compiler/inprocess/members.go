package inprocess

import (
	"sync"

	"github.com/pnodegen/pnodegen/internal/backend/native"
	"github.com/pnodegen/pnodegen/internal/compiler"
	"github.com/pnodegen/pnodegen/internal/ir/lane"
	"github.com/pnodegen/pnodegen/runtime/abi"
	"github.com/pnodegen/pnodegen/symdiff"
)

// loadMembers returns abi.Model.Members.
func loadMembers(p *compiler.Program) *abi.Members {
	if !p.HasMembers() {
		return nil
	}
	model := sync.OnceValue(p.Members)
	var bySet [abi.NEON + 1]func() *abi.Filter
	for set := range abi.ISA(len(bySet)) {
		bySet[set] = sync.OnceValue(func() *abi.Filter {
			m := model()
			f := &abi.Filter{Version: abi.Version, Lanes: native.MemberLanes(set, m.States), Kernels: map[string]abi.Kernel{}}
			for _, name := range m.Names() {
				build := func() *symdiff.Func { return m.Kernel(name) }
				f.Kernels[name] = lazy(build, set, f.Lanes, (filterScratch+32*m.States)*f.Lanes)
			}
			return f
		})
	}
	return &abi.Members{
		Version: lane.Version, Timing: p.Timing(),
		Kernels: func(set abi.ISA) *abi.Filter { return bySet[set]() }, CUDA: sync.OnceValue(p.MembersCUDA),
	}
}
