package codegen

import (
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/pnodegen/pnodegen/codegen/internal/gosrc"
	"github.com/pnodegen/pnodegen/runtime/abi"
	"github.com/pnodegen/pnodegen/symdiff"
)

// filter is one of the two filters of an abi.Model, or the kernels of its members.
type filter struct {
	name   string
	single bool
}

var (
	filters = []filter{{"full", false}, {"single", true}}
	members = filter{name: "members"}
)

// kernelTables lists those that the package has.
func (g *generator) kernelTables() []filter {
	if g.members == nil {
		return filters
	}
	return append(slices.Clip(filters), members)
}

func (g *generator) kernels(flt filter, set abi.ISA) []*symdiff.Func {
	if flt == members {
		return g.members
	}
	return g.Filter(flt.single, set)
}

// bySet returns the function that picks the kernels of an instruction set.
func (flt filter) bySet() jen.Code {
	return jen.Func().Params(jen.Id("set").Qual(gosrc.ABIPath, "ISA")).Op("*").Qual(gosrc.ABIPath, "Filter").Block(
		jen.If(jen.Id("set").Op("==").Qual(gosrc.ABIPath, "Scalar")).Block(jen.Return(jen.Id(flt.name+"Scalar"))),
		jen.Return(jen.Id(flt.name+"Vector").Index(jen.Id("set"))),
	)
}

// addScalar adds the file that describes the model to the runtime, with its kernels in Go.
func (g *generator) addScalar() error {
	f := g.goFile("")
	versionCheck(f)
	fields := []jen.Code{
		entry("States", jen.Index().String().Add(literals(g.stateNames()))),
		entry("Aux", jen.Index().String().Add(literals(g.auxNames()))),
		entry("Params", jen.Lit(len(g.Model.Params))),
		entry("Order", jen.Id("Order")),
		entry("Sparsity", sparsity(g.Sparsity)),
		entry("TimeSwitches", jen.Lit(g.TimeSwitches)),
		entry("StateSwitches", jen.Lit(g.StateSwitches)),
		entry("GuardCount", jen.Lit(g.StateSwitches)),
		entry("BumpCount", jen.Lit(g.BumpCount)),
		entry("PoleCount", jen.Lit(g.PoleCount)),
	}
	if g.Model.Scale != 0 {
		fields = append(fields, entry("Scale", jen.Lit(g.Model.Scale)))
	}
	if g.Model.AnyOutputs {
		fields = append(fields, entry("AnyOutputs", jen.True()))
	}
	events, funcs := g.events()
	inputs, more := g.inputs()
	fields, funcs = append(append(fields, events...), inputs...), append(funcs, more...)
	slopes, more := g.slopes()
	fields, funcs = append(fields, slopes), append(funcs, more...)
	boundary, more := g.boundary()
	fields, funcs = append(fields, boundary), append(funcs, more...)
	for _, k := range []struct {
		field string
		fn    *symdiff.Func
	}{
		{"Field", g.Field()}, {"Diagonal", g.Diagonal()}, {"Taylor", g.Taylor()},
		{"Outputs", g.Outputs()}, {"Branches", g.Branches()}, {"MaySwitch", g.MaySwitch()},
		{"Bumps", g.Bumps()}, {"MayBump", g.MayBump()}, {"Poles", g.Poles()}, {"Guards", g.Guards()},
	} {
		if k.fn != nil {
			fields = append(fields, entry(k.field, jen.Qual(gosrc.ABIPath, "Kernel").Values(entry("Run", jen.Id(k.fn.Name)))))
			funcs = append(funcs, k.fn)
		}
	}
	fields, funcs = g.addCoupling(g.addAlgebra(fields, funcs))
	if g.startFollowsParams() {
		funcs = append(funcs, g.Init())
	}
	for _, flt := range filters {
		fields = append(fields, entry(capital(flt.name), flt.bySet()))
	}
	if fields = append(fields, g.membersField()); g.cuda {
		fields = append(fields, entry("CUDA", jen.Id("cudaSource")))
	}
	f.Line().Var().Id("model").Op("=").Qual(gosrc.ABIPath, "Model").Custom(lines, fields...)
	for _, flt := range g.kernelTables() {
		var kernels []jen.Code
		for _, fn := range g.kernels(flt, abi.Scalar) {
			named := *fn
			named.Name = flt.name + capital(fn.Name)
			funcs, kernels = append(funcs, &named), append(kernels, kernelEntry(fn.Name, named.Name, 0))
		}
		f.Line().Var().Id(flt.name+"Scalar").Op("=").Op("&").Qual(gosrc.ABIPath, "Filter").Add(filterFields(1, kernels, g.factors(flt)))
	}
	printer := gosrc.NewPrinter(f)
	for _, fn := range funcs {
		printer.Kernel(fn.Name, fn)
	}
	if printer.Finish(); g.hasTables() {
		g.tableRows(f)
	}
	return g.addGo("kernels.go", f)
}

// versionCheck adds arrays whose lengths are negative, and so make the compiler quote their
// advice, unless the runtime supports this version of generated code.
func versionCheck(f *jen.File) {
	check := func(difference *jen.Statement, advice string) jen.Code {
		return jen.Id("_").Index(difference.Op("+").Lit(0).Op("*").Len(jen.Lit(advice))).Struct()
	}
	doc(f, "These fail to compile unless the runtime fits this package.")
	f.Var().Defs(
		check(jen.Qual(gosrc.ABIPath, "Version").Op("-").Lit(abi.Version),
			"this package is too new for the version of the pnodegen runtime: upgrade the runtime, or generate the package again"),
		check(jen.Lit(abi.Version).Op("-").Qual(gosrc.ABIPath, "OldestVersion"),
			"this package is too old for the version of the pnodegen runtime: generate the package again"),
	)
}

// filterFields returns the braces of an abi.Filter.
func filterFields(lanes int, kernels []jen.Code, more ...jen.Code) *jen.Statement {
	return jen.Custom(lines,
		entry("Version", jen.Lit(abi.Version)),
		entry("Lanes", jen.Lit(lanes)),
		entry("Kernels", jen.Map(jen.String()).Qual(gosrc.ABIPath, "Kernel").Custom(lines, kernels...)),
		jen.Add(more...),
	)
}

// kernelEntry returns one item of abi.Filter.Kernels.
func kernelEntry(key, function string, scratch int) jen.Code {
	fields := []jen.Code{entry("Run", jen.Id(function))}
	if scratch > 0 {
		fields = append(fields, entry("Scratch", jen.Lit(scratch)))
	}
	return jen.Lit(key).Op(":").Values(fields...)
}

func entry(field string, value jen.Code) jen.Code { return jen.Id(field).Op(":").Add(value) }

func literals(texts []string) *jen.Statement {
	return list(collect(texts, func(s string) jen.Code { return jen.Lit(s) }))
}
