package codegen

import (
	"fmt"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/pnodegen/pnodegen/codegen/internal/gosrc"
	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/symdiff"
)

// apiNames are the exported names that the API file declares for every model.
var apiNames = []string{"New", "Order", "Params", "Problem", "Solution", "State"}

// api returns the file that users read.
func (g *generator) api() *jen.File {
	f := g.goFile("")
	g.packageDoc(f)
	doc(f, "Order is the number of derivatives in the solver's prior.")
	f.Const().Id("Order").Op("=").Lit(g.Order)
	g.stateType(f)
	if g.paramsType(f); g.hasTables() {
		g.tablesType(f)
	}
	g.problemType(f)
	g.constructor(f)
	g.solve(f)
	g.sweep(f)
	g.fitMethods(f)
	g.problem(f)
	return f
}

func (g *generator) packageDoc(f *jen.File) {
	text := fmt.Sprintf("Package %s solves the model in %s:\n\n", g.pkg, g.source)
	for _, s := range g.Model.States {
		text += "\t" + plain(s.Text) + "\n"
	}
	for _, c := range g.Model.Constraints {
		text += "\t" + plain(c.Text) + "\n"
	}
	text += "\nThe solver is probabilistic: it gives each state a mean and a standard deviation.\n\n" +
		"\tp := " + g.pkg + ".New()\n\tsol, err := p.Solve(ctx, runtime.Options{})"
	for _, line := range comment(text) {
		f.PackageComment(line)
	}
}

func (g *generator) stateType(f *jen.File) {
	m := g.Model
	reserved := apiNames
	if g.hasTables() {
		reserved = append(slices.Clip(reserved), "Tables")
	}
	ids := identifiers(slices.Concat(g.stateNames(), g.auxNames()), reserved...)
	indices := func(ids, names []string) {
		f.Const().DefsFunc(func(group *jen.Group) {
			for i, id := range ids {
				group.Id(id).Op("=").Lit(i).Add(note(id, names[i]))
			}
		})
	}
	doc(f, "State holds one number for each state of the model.")
	f.Type().Id("State").Op("=").Index(jen.Lit(len(m.States))).Float64()
	doc(f, "The index of each state in a [State].")
	indices(ids[:len(m.States)], g.stateNames())
	if len(m.Aux) > 0 {
		doc(f, "The index of each auxiliary output in a row of a solution's Aux.")
		indices(ids[len(m.States):], collect(m.Aux, func(a dsl.Aux) string { return a.Text }))
	}
	doc(f, "Solution is the posterior: at time T[n], the states have means Mean[n] and standard\ndeviations Std[n].")
	f.Type().Id("Solution").Op("=").Qual(gosrc.RuntimePath, "Solution").Types(jen.Id("State"))
}

func (g *generator) paramsType(f *jen.File) {
	doc(f, "Params holds the model's parameters. They can change without generating again.")
	f.Type().Id("Params").StructFunc(func(group *jen.Group) {
		for i, p := range g.Model.Params {
			group.Id(g.paramIDs[i]).Float64().Add(note(g.paramIDs[i], p.Name))
		}
	})
	f.Line().Func().Params(jen.Id("p").Id("Params")).Id("values").Params().Index().Float64().Block(
		jen.Return(jen.Index().Float64().Add(list(collect(g.paramIDs, func(id string) jen.Code { return jen.Id("p").Dot(id) })))),
	)
}

func (g *generator) problemType(f *jen.File) {
	doc(f, "Problem is the model with its numbers. Solves may run concurrently.")
	f.Type().Id("Problem").StructFunc(func(group *jen.Group) {
		group.Id("Params").Id("Params")
		if g.hasTables() {
			group.Id("Tables").Id("Tables")
		}
		group.Id("Y0").Id("State").Comment("the state at T0")
		group.List(jen.Id("T0"), jen.Id("T1")).Float64().Comment("the span; T1 may come before T0")
		if g.startFollowsParams() {
			group.Line().Comment("The model computes its initial state from its parameters, so an entry of Y0 that is")
			group.Comment("left as New set it follows Params. PinY0 turns that off: Y0 is then used as it is.")
			group.Id("PinY0").Bool()
		}
	})
}

func (g *generator) constructor(f *jen.File) {
	m := g.Model
	var params []jen.Code
	for i, p := range m.Params {
		params = append(params, jen.Id(g.paramIDs[i]).Op(":").Add(gosrc.Number(p.Value)))
	}
	start := jen.Id("params").Dot("start").Call()
	if !g.startFollowsParams() {
		start = jen.Id("State").Add(list(collect(m.States, func(s dsl.State) jen.Code { return gosrc.Number(s.Init.Value) })))
	}
	tables := jen.Null()
	if g.hasTables() {
		tables.Add(entry("Tables", jen.Id("embeddedTables").Call()))
	}
	doc(f, "New returns the problem as "+g.source+" states it.")
	f.Func().Id("New").Params().Id("Problem").Block(
		jen.Id("params").Op(":=").Id("Params").Add(list(params)),
		jen.Return(jen.Id("Problem").Custom(lines,
			jen.Id("Params").Op(":").Id("params"),
			tables,
			jen.Id("Y0").Op(":").Add(start),
			jen.Id("T0").Op(":").Add(gosrc.Number(m.T0)),
			jen.Id("T1").Op(":").Add(gosrc.Number(m.T1)),
		)),
	)
}

// own returns a field of the receiver p.
func own(field string) *jen.Statement { return jen.Id("p").Dot(field) }

// follow returns the statement that makes p's initial state follow its parameters, if it may.
func (g *generator) follow() jen.Code {
	if !g.startFollowsParams() {
		return jen.Null()
	}
	return own("follow").Call()
}

func (g *generator) start(f *jen.File) {
	f.Line().Func().Params(jen.Id("p").Id("Params")).Id("start").Params().Params(jen.Id("y").Id("State")).Block(
		jen.Id("initial").Call(jen.Op("&").Qual(gosrc.ABIPath, "Call").Values(
			jen.Id("N").Op(":").Lit(1),
			jen.Id("Buf").Op(":").Index(jen.Qual(gosrc.ABIPath, "MaxBuffers")).Op("*").Float64().Values(
				jen.Op("&").Add(own("values")).Call().Index(jen.Lit(0)), jen.Op("&").Id("y").Index(jen.Lit(0))),
		)),
		jen.Return(jen.Id("y")),
	)
	at := func(s *jen.Statement) *jen.Statement { return s.Index(jen.Id("i")) }
	f.Line().Func().Params(jen.Id("p").Op("*").Id("Problem")).Id("follow").Params().Block(
		jen.If(jen.Op("!").Add(own("PinY0"))).Block(
			jen.List(jen.Id("was"), jen.Id("now")).Op(":=").List(jen.Id("New").Call().Dot("Y0"), own("Params").Dot("start").Call()),
			jen.For(jen.Id("i").Op(":=").Range().Add(own("Y0"))).Block(
				jen.If(at(own("Y0")).Op("==").Add(at(jen.Id("was")))).Block(at(own("Y0")).Op("=").Add(at(jen.Id("now")))),
			),
		),
	)
}

func (g *generator) solve(f *jen.File) {
	doc(f, "Solve solves the problem. The zero Options solves to the default tolerances.")
	f.Func().Params(jen.Id("p").Id("Problem")).Id("Solve").
		Params(jen.Id("ctx").Qual("context", "Context"), jen.Id("opts").Qual(gosrc.RuntimePath, "Options")).
		Params(jen.Op("*").Id("Solution"), jen.Error()).Block(
		jen.Return(jen.Qual(gosrc.RuntimePath, "Solve").Types(jen.Id("State")).Call(jen.Id("ctx"), own("problem").Call(), jen.Id("opts"))),
	)
}

// problem adds the method that gives the runtime its view of a Problem.
func (g *generator) problem(f *jen.File) {
	tables := jen.Null()
	if g.hasTables() {
		tables.Dot("WithTables").Call(collect(g.tableIDs(), func(id string) jen.Code { return own("Tables").Dot(id) })...)
	}
	f.Line().Func().Params(jen.Id("p").Id("Problem")).Id("problem").Params().Qual(gosrc.RuntimePath, "Problem").Block(
		g.follow(),
		jen.Return(jen.Qual(gosrc.RuntimePath, "Problem").Custom(lines,
			jen.Id("Model").Op(":").Op("&").Id("model"),
			jen.Id("Params").Op(":").Add(own("Params")).Dot("values").Call(),
			jen.Id("Y0").Op(":").Add(own("Y0")).Index(jen.Op(":")),
			jen.Id("T0").Op(":").Add(own("T0")),
			jen.Id("T1").Op(":").Add(own("T1")),
		).Add(tables)),
	)
	if g.startFollowsParams() {
		g.start(f)
	}
}

func (g *generator) startFollowsParams() bool {
	return slices.ContainsFunc(g.Model.States, func(s dsl.State) bool { return s.Init.Op != symdiff.Const })
}
