package inprocess

import (
	"sync"

	"github.com/pnodegen/pnodegen/internal/backend/native"
	"github.com/pnodegen/pnodegen/internal/compiler"
	"github.com/pnodegen/pnodegen/runtime/abi"
	"github.com/pnodegen/pnodegen/symdiff"
)

func filters(p *compiler.Program, single bool, states int) func(abi.ISA) *abi.Filter {
	var bySet [abi.NEON + 1]func() *abi.Filter
	for set := range abi.ISA(len(bySet)) {
		bySet[set] = sync.OnceValue(func() *abi.Filter {
			names := p.FilterNames(single, set)
			if len(names) == 0 {
				return nil
			}
			f := &abi.Filter{Version: abi.Version, Lanes: native.Lanes(set, states, p.Order), Kernels: map[string]abi.Kernel{}}
			f.Factors, f.Cost = p.FilterFactors(single), p.FilterCost(single)
			for _, name := range names {
				build := func() *symdiff.Func { return p.Kernel(single, name) }
				f.Kernels[name] = lazy(build, set, f.Lanes, filterScratch*f.Lanes)
			}
			return f
		})
	}
	return func(set abi.ISA) *abi.Filter { return bySet[set]() }
}
