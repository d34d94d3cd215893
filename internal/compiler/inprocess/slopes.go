package inprocess

import (
	"slices"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/compiler"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// ForFit is [Vary] with a model that has its Slopes.
func ForFit(m *dsl.Model, settings []Setting, names []string) (*Family, error) {
	f, err := Vary(m, 0, settings, names)
	if err != nil {
		return nil, err
	}
	p, own := *f.program, *f.program.Model
	p.Model, own.States = &own, slices.Clone(own.States)
	for i, start := range f.starts {
		if start == nil {
			own.States[i].Init = own.Graph.Const(f.Y0[i])
		}
	}
	f.Model.Slopes = loadSlopes(&p)
	return f, nil
}

func loadSlopes(p *compiler.Program) *abi.Slopes {
	load := func(s compiler.Sloped) abi.Function {
		if s.Build == nil {
			return abi.Function{}
		}
		return abi.Function{Kernel: lazy(s.Build, abi.Scalar, 1, filterScratch), Sparsity: s.Sparsity}
	}
	all := p.Slopes()
	s := &abi.Slopes{
		Field: load(all.Field), Outputs: load(all.Outputs), Initial: load(all.Initial),
		Surfaces: load(all.Surfaces), Constraints: load(all.Constraints),
		Chain: func(states int, factors []abi.Factor) *abi.Model { return Load(compiler.Chain(states, factors)) },
	}
	for _, reset := range all.Resets {
		s.Resets = append(s.Resets, load(reset))
	}
	return s
}
