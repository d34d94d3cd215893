package codegen

import (
	"bytes"
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/pnodegen/pnodegen/codegen/internal/gosrc"
	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/compiler"
	"github.com/pnodegen/pnodegen/symdiff"
)

// Options says what to generate. The zero value is the usual package.
type Options struct {
	// Package is the package's name. Empty means [PackageName] of the model's file.
	Package string
	// Order is the order of the prior, from 1 to 8. Zero means the file's, or else 3.
	Order int
	// CUDA adds the CUDA C that a solve on a GPU needs.
	CUDA bool
	// Fit adds the methods Fit and Likelihood, with the derivatives that they need.
	Fit bool
}

// File is one file of a generated package.
type File struct {
	Name string // without a folder
	Data []byte
}

// Generate returns the files of the package for m. They hold no date and no path, and
// [IsGenerated] is true of each. It does not change m.
func Generate(m *dsl.Model, opts Options) ([]File, error) {
	program, err := compiler.New(m, opts.Order)
	if err != nil {
		return nil, err
	}
	g := &generator{
		Program:  program,
		pkg:      cmp.Or(opts.Package, PackageName(m.File)),
		source:   plain(filepath.Base(m.File)),
		fit:      opts.Fit,
		cuda:     opts.CUDA,
		members:  program.MemberKernels(),
		paramIDs: identifiers(collect(m.Params, func(p dsl.Param) string { return p.Name })),
	}
	if !importable(g.pkg) {
		return nil, fmt.Errorf("%q cannot name a package that others import: try %q", g.pkg, PackageName(g.pkg))
	}
	for _, pass := range []func() error{g.addAPI, g.addScalar, g.addVector, g.addCUDA} {
		if err := pass(); err != nil {
			return nil, err
		}
	}
	return g.files, nil
}

type generator struct {
	*compiler.Program
	pkg, source string
	cuda, fit   bool
	paramIDs    []string
	members     []*symdiff.Func // nil if lanes cannot carry those of a sweep
	files       []File
}

func (g *generator) addAPI() error {
	name := g.pkg
	// The go command reads a build constraint from what follows an underscore.
	if strings.Contains(name, "_") || strings.EqualFold(name, "kernels") || strings.EqualFold(name, "cuda") {
		name = "model"
	}
	return g.addGo(name+".go", g.api())
}

// goFile starts a Go file, with a build constraint unless that is empty.
func (g *generator) goFile(constraint string) *jen.File {
	f := jen.NewFile(g.pkg)
	if constraint == "" {
		f.HeaderComment(g.header())
	} else {
		f.HeaderComment(g.header() + "\n\n//go:build " + constraint)
	}
	f.ImportNames(map[string]string{gosrc.RuntimePath: "runtime", gosrc.ABIPath: "abi", sweepPath: "sweep", fitPath: "fit", "iter": "iter"})
	return f
}

func (g *generator) addGo(name string, f *jen.File) error {
	var text bytes.Buffer
	if err := f.Render(&text); err != nil {
		return fmt.Errorf("printing %s: %.300s", name, err) // jennifer appends the whole source
	}
	g.files = append(g.files, File{name, groupImports(text.Bytes())})
	return nil
}

// groupImports puts the standard library first and apart, which jennifer does not.
func groupImports(src []byte) []byte {
	head, rest, found := bytes.Cut(src, []byte("\nimport (\n"))
	block, tail, _ := bytes.Cut(rest, []byte(")\n"))
	var std, ours []byte
	for line := range bytes.Lines(block) {
		if bytes.Contains(line, []byte(gosrc.RuntimePath)) {
			ours = append(ours, line...)
		} else {
			std = append(std, line...)
		}
	}
	if !found || std == nil || ours == nil {
		return src
	}
	return fmt.Appendf(nil, "%s\nimport (\n%s\n%s)\n%s", head, std, ours, tail)
}

func (g *generator) stateNames() []string {
	return collect(g.Model.States, func(s dsl.State) string { return s.Name })
}

func (g *generator) auxNames() []string {
	return collect(g.Model.Aux, func(a dsl.Aux) string { return a.Name })
}

func collect[T, U any](items []T, get func(T) U) []U {
	out := make([]U, len(items))
	for i, item := range items {
		out[i] = get(item)
	}
	return out
}
