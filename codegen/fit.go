package codegen

import (
	"github.com/dave/jennifer/jen"

	"github.com/pnodegen/pnodegen/codegen/internal/gosrc"
	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/compiler"
	"github.com/pnodegen/pnodegen/symdiff"
)

const fitPath = gosrc.RuntimePath + "/fit"

// slopes returns the field abi.Model.Slopes with the kernels that it names, if the package is to fit.
// The smoother's chain depends on what is estimated, so it runs as loops.
func (g *generator) slopes() (field jen.Code, funcs []*symdiff.Func) {
	if !g.fit {
		return jen.Null(), nil
	}
	function := func(s compiler.Sloped) jen.Code {
		if s.Build == nil {
			return jen.Qual(gosrc.ABIPath, "Function").Values()
		}
		funcs = append(funcs, s.Build())
		return jen.Qual(gosrc.ABIPath, "Function").Custom(lines,
			entry("Kernel", jen.Qual(gosrc.ABIPath, "Kernel").Values(entry("Run", jen.Id(funcs[len(funcs)-1].Name)))),
			entry("Sparsity", sparsity(s.Sparsity)),
		)
	}
	all := g.Slopes()
	field = entry("Slopes", jen.Op("&").Qual(gosrc.ABIPath, "Slopes").Custom(lines,
		entry("Field", function(all.Field)), entry("Outputs", function(all.Outputs)), entry("Initial", function(all.Initial)),
		entry("Surfaces", function(all.Surfaces)), entry("Constraints", function(all.Constraints)),
		entry("Resets", jen.Index().Qual(gosrc.ABIPath, "Function").Custom(lines, collect(all.Resets, function)...)),
	))
	return field, funcs
}

// fitMethods adds the methods Fit and Likelihood, if the package is to fit.
func (g *generator) fitMethods(f *jen.File) {
	if !g.fit {
		return
	}
	method := func(name string) *jen.Statement { return f.Func().Params(jen.Id("p").Id("Problem")).Id(name) }
	spec, model := jen.Id("spec").Qual(fitPath, "Spec"), own("fitModel").Call()

	doc(f, "Fit estimates parameters and initial values from measurements. The problem's own values are\n"+
		"the first guess, and its T1 is not used. Names are spelled as in "+g.source+".")
	method("Fit").Params(jen.Id("ctx").Qual("context", "Context"), spec, jen.Id("opts").Qual(fitPath, "Options")).
		Params(jen.Op("*").Qual(fitPath, "Result"), jen.Error()).
		Block(jen.Return(jen.Qual(fitPath, "Run").Call(jen.Id("ctx"), model, jen.Id("spec"), jen.Id("opts"))))

	doc(f, "Likelihood returns that of the measurements, with its gradient, for optimisers and samplers.")
	method("Likelihood").Params(spec).Params(jen.Op("*").Qual(fitPath, "Likelihood"), jen.Error()).
		Block(jen.Return(jen.Qual(fitPath, "NewLikelihood").Call(model, jen.Id("spec"))))

	pin := jen.Null()
	if g.startFollowsParams() {
		pin = jen.If(own("PinY0")).Block(jen.Id("m").Dot("Pinned").Op("=").Id("model").Dot("States"))
	}
	f.Line()
	method("fitModel").Params().Qual(fitPath, "Model").Block(
		jen.Id("m").Op(":=").Qual(fitPath, "Model").Values(
			entry("Problem", own("problem").Call()),
			entry("Names", jen.Index().String().Add(literals(collect(g.Model.Params, func(p dsl.Param) string { return p.Name })))),
		),
		pin,
		jen.Return(jen.Id("m")),
	)
}
