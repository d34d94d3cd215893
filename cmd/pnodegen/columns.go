package main

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/format/columns"
)

func addColumns(cmd *cobra.Command, target *[]string) {
	cmd.Flags().Var(value[[]string]{target, "A,B,...", func(text string) ([]string, error) {
		names := strings.Split(strings.TrimRight(text, ", "), ",")
		if slices.ContainsFunc(names, func(name string) bool { return strings.TrimSpace(name) == "" }) {
			return nil, errors.New("a name is empty; write for instance 'x,k,x_std', or 'S1,[S2]'")
		}
		return append(*target, names...), nil
	}}, "columns", "print only the time and these values; in SBML, S is an amount and [S] a concentration")
	complete(cmd, "columns", completeNames(false))
}

// selectColumns returns the model to solve for --columns.
func (f *solveFlags) selectColumns(m *dsl.Model) (_ *dsl.Model, err error) {
	if f.columns == nil {
		return m, nil
	}
	if f.selection, err = columns.Select(m, f.columns, f.plot != "" || f.isJSON(f.output) || f.isJSON(f.partial)); err != nil {
		return nil, usagef("--columns: %v", err)
	}
	return f.selection.Model, nil
}
