package codegen

import (
	"github.com/dave/jennifer/jen"

	"github.com/pnodegen/pnodegen/codegen/internal/gosrc"
	"github.com/pnodegen/pnodegen/internal/ir/lane"
)

const sweepPath = gosrc.RuntimePath + "/sweep"

// membersField returns the field abi.Model.Members, or nothing if the package has no such kernels.
func (g *generator) membersField() jen.Code {
	if g.members == nil {
		return jen.Null()
	}
	fields := []jen.Code{entry("Version", jen.Lit(lane.Version)), entry("Kernels", members.bySet())}
	if timing := g.Timing(); timing != nil {
		fields = append(fields, entry("Timing", jen.Index().Int().Add(list(collect(timing, func(k int) jen.Code { return jen.Lit(k) })))))
	}
	if g.cuda {
		fields = append(fields, entry("CUDA", jen.Func().Params().String().Block(jen.Return(jen.Id("membersText")))))
	}
	return entry("Members", jen.Op("&").Qual(gosrc.ABIPath, "Members").Custom(lines, fields...))
}

// sweep adds the method Sweep.
func (g *generator) sweep(f *jen.File) {
	values := jen.Id("values").Index().Float64()
	doc(f, "Sweep solves a member for each point of the design, and yields them in order. Vary puts a\n"+
		"member's values into copies of p.Params and p.Y0. It is called concurrently.\n\n"+
		"A member that fails says why in its Err. An error of the sequence ends the sweep.")
	f.Func().Params(jen.Id("p").Id("Problem")).Id("Sweep").Custom(jen.Options{Open: "(", Close: ")", Separator: ",", Multi: true},
		jen.Id("ctx").Qual("context", "Context"), jen.Id("design").Qual(sweepPath, "Design"),
		jen.Id("vary").Func().Params(values, jen.Id("params").Op("*").Id("Params"), jen.Id("y0").Op("*").Id("State")),
		jen.Id("opts").Qual(gosrc.RuntimePath, "Options"),
	).Qual("iter", "Seq2").Types(jen.Op("*").Qual(sweepPath, "Member").Types(jen.Id("State")), jen.Error()).Block(
		jen.Id("member").Op(":=").Func().Params(jen.List(jen.Id("values"), jen.Id("params"), jen.Id("y0")).Index().Float64()).Block(
			jen.Id("p").Op(":=").Id("p"),
			jen.Id("vary").Call(jen.Id("values"), jen.Op("&").Id("p").Dot("Params"), jen.Op("&").Id("p").Dot("Y0")),
			g.follow(),
			jen.Copy(jen.Id("params"), jen.Id("p").Dot("Params").Dot("values").Call()),
			jen.Copy(jen.Id("y0"), jen.Id("p").Dot("Y0").Index(jen.Op(":"))),
		),
		jen.Return(jen.Qual(sweepPath, "Run").Types(jen.Id("State")).Call(
			jen.Id("ctx"), jen.Id("p").Dot("problem").Call(), jen.Id("design"), jen.Id("member"), jen.Id("opts"))),
	)
}
