package main

import (
	"cmp"
	"fmt"
	"go/token"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pnodegen/pnodegen/codegen"
	"github.com/pnodegen/pnodegen/internal/format/pkgdir"
)

type generateFlags struct {
	codegen.Options
	dir           string
	verify, quiet bool
}

func newGenerate() *cobra.Command {
	var f generateFlags
	cmd := &cobra.Command{
		Use:   "generate MODEL",
		Short: "Write a Go package that solves the model (the default command)",
		Long: `Write a Go package that solves the model. Only files that pnodegen wrote are ever replaced
or removed.`,
		Example: `  pnodegen models/vdp.ode                      write the package models/vdp/
  pnodegen vdp.ode -o internal/vdp --order 5   choose the folder and the order
  pnodegen models/vdp.ode --verify             in CI: fail if the package is stale`,
		Args:              oneModel,
		ValidArgsFunction: completeModel,
		RunE:              func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	cmd.Flags().SortFlags = false
	addPath(cmd, &f.dir, "output", "o", "DIR", "the package's folder (default: beside the model, named after it)")
	cobra.CheckErr(cmd.MarkFlagDirname("output"))
	addOrder(cmd, &f.Order)
	cmd.Flags().BoolVar(&f.CUDA, "cuda", false, "add the CUDA C that a solve on a GPU needs")
	cmd.Flags().BoolVar(&f.Fit, "fit", false, "add the methods Fit and Likelihood")
	addValue(cmd, &f.Package, "package", "NAME", readPackage, "the package's name (default: from the model's file name)")
	cmd.Flags().BoolVar(&f.verify, "verify", false, "write nothing, and fail unless the package is up to date")
	cmd.Flags().BoolVarP(&f.quiet, "quiet", "q", false, "print only warnings and errors")
	return cmd
}

func readPackage(name string) (string, error) {
	if !importable(name) {
		return "", fmt.Errorf("%q cannot name a package that others import; try %s", name, codegen.PackageName(name))
	}
	return name, nil
}

func importable(name string) bool {
	return token.IsIdentifier(name) && name != "main" && name != "_" && !strings.HasSuffix(name, "_test")
}

func (f *generateFlags) run(cmd *cobra.Command, path string) error {
	m, err := readModel(cmd, path)
	if err != nil {
		return err
	}
	f.dir = cmp.Or(f.dir, filepath.Join(filepath.Dir(path), cmp.Or(f.Package, codegen.PackageName(path))))
	if err := f.joinPackage(); err != nil {
		return err
	}
	files, err := codegen.Generate(m, f.Options)
	if err := cmp.Or(err, cmd.Context().Err()); err != nil {
		return err
	}
	plan, err := pkgdir.Compare(f.dir, files)
	if err != nil {
		return err
	}
	report := f.dir + " is up to date"
	if !plan.Fresh() {
		if f.verify {
			return fmt.Errorf("%s is stale; run this command without --verify to %s", f.dir, changes(plan, "write", "remove"))
		}
		if err := plan.Apply(); err != nil {
			return err
		}
		report = f.dir + ": " + changes(plan, "wrote", "removed")
	}
	if !f.quiet {
		cmd.PrintErrln(report)
	}
	return nil
}

// joinPackage takes the package's name from the user's own Go files in the folder, if any.
func (f *generateFlags) joinPackage() error {
	theirs, err := pkgdir.Package(f.dir)
	switch {
	case theirs == "":
		return err
	case !importable(theirs) || f.Package != "" && f.Package != theirs:
		return fmt.Errorf("%s holds Go files of package %s, which pnodegen did not write; give the solver a folder of its own with -o", f.dir, theirs)
	}
	f.Package = theirs
	return nil
}

func changes(plan *pkgdir.Plan, write, remove string) string {
	var names, parts []string
	for _, file := range plan.Write {
		names = append(names, file.Name)
	}
	if names != nil {
		parts = append(parts, write+" "+strings.Join(names, ", "))
	}
	if plan.Remove != nil {
		parts = append(parts, remove+" "+strings.Join(plan.Remove, ", "))
	}
	return strings.Join(parts, " and ")
}
