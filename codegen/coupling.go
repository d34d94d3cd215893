package codegen

import (
	"github.com/dave/jennifer/jen"

	"github.com/pnodegen/pnodegen/codegen/internal/gosrc"
	"github.com/pnodegen/pnodegen/symdiff"
)

// addCoupling adds the Jacobian with shared intermediates, if there are any, to the model's fields and
// kernels. Otherwise the filter's kernel has the same entries.
func (g *generator) addCoupling(fields []jen.Code, funcs []*symdiff.Func) ([]jen.Code, []*symdiff.Func) {
	pattern := g.Coupling()
	if len(pattern) == len(g.Sparsity) {
		return fields, funcs
	}
	fn := g.Jacobian()
	return append(fields,
		entry("Jacobian", jen.Qual(gosrc.ABIPath, "Kernel").Values(entry("Run", jen.Id(fn.Name)))),
		entry("Coupling", jen.Func().Params().Index().Index().Int().Block(jen.Return(sparsity(pattern)))),
	), append(funcs, fn)
}
