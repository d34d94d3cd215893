package main

import (
	"errors"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/pnodegen/pnodegen/internal/fit"
	"github.com/pnodegen/pnodegen/internal/format/fitreport"
	"github.com/pnodegen/pnodegen/internal/format/petab"
)

func (f *fitFlags) loadPEtab(cmd *cobra.Command, path string) (*fitreport.Report, error) {
	if err := refuseFlags(cmd, "a PEtab problem says all of that in its tables", dataFlags...); err != nil {
		return nil, err
	}
	read := petab.Options{Set: map[string]float64{}, Nominal: f.evaluate}
	if f.fitted != "" {
		saved, err := readFitted(cmd, f.fitted)
		if err != nil {
			return nil, err
		}
		read.Set = saved.Set
	}
	for _, s := range f.settings {
		read.Set[s.Name] = s.Value
	}
	p, err := read.Read(cmd.Context(), path)
	if errors.As(err, new(*petab.UnknownError)) {
		return nil, usageError{err}
	} else if err != nil {
		return nil, err
	}
	warn(cmd, p.ModelWarnings)
	f.sources, f.sourceFiles = []any{read.Set}, p.Files
	if len(p.Unknowns) == 0 && !f.evaluate {
		return nil, usagef("%s estimates nothing; --evaluate gives its likelihood", path)
	}
	return &fitreport.Report{
		Title: filepath.Base(path), TimeLabel: "time", Problem: &p.Problem, Columns: p.Columns, Result: &fit.Result{Warnings: p.Warnings},
	}, f.checkFiles(p.Files)
}
