package codegen

import (
	"github.com/dave/jennifer/jen"

	"github.com/pnodegen/pnodegen/codegen/internal/gosrc"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// factors returns the fields Factors and Cost of an abi.Filter, or nothing for a plain ODE.
func (g *generator) factors(flt filter) jen.Code {
	factors := g.FilterFactors(flt.single)
	if len(factors) == 0 || flt == members {
		return jen.Null()
	}
	fields := entry("Factors", jen.Index().Qual(gosrc.ABIPath, "Factor").Custom(lines, collect(factors, func(f abi.Factor) jen.Code {
		return jen.Values(entry("Kind", jen.Lit(f.Kind)), entry("Sparsity", sparsity(f.Sparsity)))
	})...))
	if cost := g.FilterCost(flt.single); cost > 0 {
		return jen.Add(fields).Op(",").Line().Add(entry("Cost", jen.Lit(cost)))
	}
	return fields
}

func sparsity(rows [][]int) jen.Code {
	return jen.Index().Index().Int().Add(list(collect(rows, func(row []int) jen.Code {
		return jen.Values(collect(row, func(j int) jen.Code { return jen.Lit(j) })...)
	})))
}
