package codegen

import (
	"github.com/dave/jennifer/jen"

	"github.com/pnodegen/pnodegen/codegen/internal/gosrc"
	"github.com/pnodegen/pnodegen/symdiff"
)

// events returns the field Events of the abi.Model, and the functions that it names.
func (g *generator) events() (field []jen.Code, funcs []*symdiff.Func) {
	if len(g.Model.Events) == 0 {
		return nil, nil
	}
	kernel := func(fn *symdiff.Func) jen.Code {
		funcs = append(funcs, fn)
		return jen.Qual(gosrc.ABIPath, "Kernel").Values(entry("Run", jen.Id(fn.Name)))
	}
	var rules []jen.Code
	for k, rule := range g.Rules() {
		fields := []jen.Code{entry("Text", jen.Lit(rule.Text))}
		add := func(wanted bool, name string, value func() jen.Code) {
			if wanted {
				fields = append(fields, entry(name, value()))
			}
		}
		yes := func() jen.Code { return jen.True() }
		add(rule.Times != nil, "Times", func() jen.Code {
			return jen.Index().Float64().Add(list(collect(rule.Times, func(t float64) jen.Code { return jen.Lit(t) })))
		})
		add(rule.AtStart, "AtStart", yes)
		add(rule.Stop, "Stop", yes)
		add(rule.Sets != nil, "Sets", func() jen.Code {
			return jen.Index().Int().Add(list(collect(rule.Sets, func(i int) jen.Code { return jen.Lit(i) })))
		})
		add(rule.Sets != nil, "Reset", func() jen.Code { return kernel(g.Reset(k)) })
		add(g.HasOnset(k), "Onset", func() jen.Code { return kernel(g.Onset(k)) })
		add(rule.Held > 0, "Held", func() jen.Code { return jen.Lit(rule.Held) })
		add(rule.Fleeting, "Fleeting", yes)
		add(rule.Ranked, "Ranked", yes)
		add(rule.OnTime, "OnTime", yes)
		rules = append(rules, jen.Custom(lines, fields...))
	}
	fields := []jen.Code{entry("Rules", jen.Index().Qual(gosrc.ABIPath, "Rule").Custom(lines, rules...)), entry("Triggers", kernel(g.Triggers()))}
	if queue := g.Queue(); queue != nil {
		parts := []jen.Code{entry("Priorities", kernel(g.Priorities()))}
		if queue.Comparisons > 0 {
			parts = append(parts, entry("Comparisons", jen.Lit(queue.Comparisons)), entry("Margins", kernel(g.Margins())), entry("Poised", kernel(g.Poised())))
		}
		fields = append(fields, entry("Queue", jen.Op("&").Qual(gosrc.ABIPath, "Queue").Custom(lines, parts...)))
	}
	return []jen.Code{entry("Events", jen.Op("&").Qual(gosrc.ABIPath, "Events").Custom(lines, fields...))}, funcs
}
