package main

import (
	"github.com/spf13/cobra"

	"github.com/pnodegen/pnodegen/internal/atomicfile"
	"github.com/pnodegen/pnodegen/internal/output"
	"github.com/pnodegen/pnodegen/runtime"
)

func newSolve() *cobra.Command {
	var f solveFlags
	cmd := &cobra.Command{Use: "solve MODEL", Short: "Solve the model now, and print CSV", Args: oneModel,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := checkExclusive(cmd); err != nil {
				return err
			}
			m, err := readModel(cmd, args[0])
			if err != nil {
				return err
			}
			p, err := f.problem(m)
			if err != nil {
				return err
			}
			sol, err := runtime.Solve[[]float64](cmd.Context(), p, f.Options)
			if err != nil {
				return err
			}
			if f.output == "" {
				return output.Writer{W: cmd.OutOrStdout()}.CSV(cmd.Context(), sol)
			}
			file, err := atomicfile.Create(f.output)
			if err != nil {
				return err
			}
			defer file.Discard()
			if err := (output.Writer{W: file}).CSV(cmd.Context(), sol); err != nil {
				return err
			}
			return atomicfile.Commit(file)
		}}
	f.register(cmd)
	return cmd
}
