package codegen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/pnodegen/pnodegen/codegen/internal/gosrc"
	"github.com/pnodegen/pnodegen/internal/backend/amd64"
	"github.com/pnodegen/pnodegen/internal/backend/arm64"
	"github.com/pnodegen/pnodegen/internal/backend/native"
	"github.com/pnodegen/pnodegen/runtime/abi"
	"github.com/pnodegen/pnodegen/symdiff"
)

var (
	architectures = []*native.Arch{&amd64.Arch, &arm64.Arch}
	// setNames has the names in package abi.
	setNames = [...]string{abi.AVX2: "AVX2", abi.AVX512: "AVX512", abi.NEON: "NEON"}
)

func vectorTable() *jen.Statement {
	return jen.Map(jen.Qual(gosrc.ABIPath, "ISA")).Op("*").Qual(gosrc.ABIPath, "Filter")
}

// addVector adds the assembly for each architecture, and the file that other builds use instead.
func (g *generator) addVector() error {
	for _, arch := range architectures {
		if err := g.addAssembly(arch); err != nil {
			return err
		}
	}
	names := collect(architectures, func(a *native.Arch) string { return a.Name })
	fallback := g.goFile("!(" + strings.Join(names, " || ") + ") || purego")
	doc(fallback, "This build has no vector kernels.")
	fallback.Var().List(collect(g.kernelTables(), func(flt filter) jen.Code { return jen.Id(flt.name + "Vector") })...).Add(vectorTable())
	return g.addGo("kernels_other.go", fallback)
}

// addAssembly adds the vector kernels of one architecture, and their declarations.
func (g *generator) addAssembly(arch *native.Arch) error {
	constraint := arch.Name + " && !purego"
	declared, a := g.goFile(constraint), assembly{map[string]*native.Routine{}, jen.Null()}
	for _, flt := range g.kernelTables() {
		var sets []jen.Code
		for _, m := range arch.Machines[1:] { // scalar kernels are Go
			if fields := a.add(g, flt, m); fields != nil {
				sets = append(sets, jen.Qual(gosrc.ABIPath, setNames[m.ISA]).Op(":").Add(fields))
			}
		}
		declared.Line().Var().Id(flt.name+"Vector").Op("=").Add(vectorTable()).Custom(lines, sets...)
	}
	declared.Add(a.prototypes)
	if err := g.addGo("kernels_"+arch.Name+".go", declared); err != nil {
		return err
	}
	text := fmt.Appendf(nil, "%s\n\n//go:build %s\n\n%s", g.header(), constraint, arch.Assembly(a.routines))
	g.files = append(g.files, File{"kernels_" + arch.Name + ".s", text})
	return nil
}

// assembly collects the functions of one file.
type assembly struct {
	routines   map[string]*native.Routine
	prototypes *jen.Statement
}

// add compiles a filter. It returns the braces of its abi.Filter, or nil if it has no kernel.
func (a assembly) add(g *generator, flt filter, m *native.Machine) *jen.Statement {
	states := len(g.Model.States)
	if flt.single {
		states = 1
	}
	lanes := native.Lanes(m.ISA, states, g.Order)
	if flt == members {
		lanes = native.MemberLanes(m.ISA, states)
	}
	var kernels []jen.Code
	funcs := g.kernels(flt, m.ISA)
	routines := collect(funcs, func(fn *symdiff.Func) *native.Routine {
		routine, _ := native.Compile(fn, m, lanes, &native.Arena{})
		return routine
	})
	if flt == members && slices.Contains(routines, nil) {
		return nil // they ride in one lane
	}
	for k, fn := range funcs {
		routine := routines[k]
		if routine == nil {
			continue // the runtime calls the scalar one for each lane
		}
		name := flt.name + capital(fn.Name) + setNames[m.ISA]
		a.routines[name], kernels = routine, append(kernels, kernelEntry(fn.Name, name, routine.Scratch))
		a.prototypes.Line().Comment(name+" "+fn.Doc).
			Line().Commentf("Operations: %d in each of %d lanes.", fn.Ops(), lanes).
			Line().Comment("//").Line().Comment("//go:noescape").
			Line().Func().Id(name).Params(jen.Id("c").Op("*").Qual(gosrc.ABIPath, "Call")).Line()
	}
	if len(kernels) == 0 {
		return nil
	}
	return filterFields(lanes, kernels)
}
