package main

import (
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/pnodegen/pnodegen/internal/base/progress"
	"github.com/pnodegen/pnodegen/internal/format/results"
	"github.com/pnodegen/pnodegen/runtime"
)

func newSolve() *cobra.Command {
	var f solveFlags
	cmd := &cobra.Command{
		Use:   "solve MODEL",
		Short: "Solve the model now, and print CSV",
		Long: `Solve the model now, with no Go toolchain, and print CSV: the time, then each state's mean
and standard deviation, then the auxiliary outputs. The summary goes to standard error.

Without --steps or --grid, the solver picks a grid on which the answer meets the tolerances.
If you give none and the default ones are out of reach, as in chaos, it warns and goes on.`,
		Example: `  pnodegen solve models/vdp.ode
  pnodegen solve models/vdp.ode --set mu=5,x=1 --time 0,30 --at 0:0.1:30 -o vdp.csv
  pnodegen solve models/lorenz.ode --rtol 1e-8 -o lorenz.json --plot lorenz.png
  pnodegen solve models/vdp.ode --steps 2^19 --order 2 --method eks --at 6.3`,
		Args:              oneModel,
		ValidArgsFunction: completeModel,
		RunE:              func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	f.register(cmd)
	addFitted(cmd, &f.fitted)
	return cmd
}

func (f *solveFlags) run(cmd *cobra.Command, path string) error {
	// Whatever can be refused is refused before a long solve.
	if err := checkExclusive(cmd); err != nil {
		return err
	}
	if err := f.checkFiles(path); err != nil {
		return err
	}
	m, err := f.readModel(cmd, path, nil)
	if err != nil {
		return err
	}
	if m, err = f.selectColumns(m); err != nil {
		return err
	}
	p, err := f.problem(m)
	if err != nil {
		return err
	}
	if _, err := f.figure(m, p, p.Model.Aux); err != nil {
		return err
	}

	began, bar := time.Now(), f.startBar(cmd, "starting")
	if bar != nil {
		f.Progress = bar.Update
	}
	sol, err := results.Solve(cmd.Context(), p, f.Options)
	elapsed := time.Since(began)
	bar.Stop()
	if err != nil {
		return f.explain(cmd, m, err)
	}

	if sol = f.selection.Apply(sol); sol.OmittedRows > 0 {
		sol.Warnings = append(sol.Warnings, thinned(len(sol.T), sol.OmittedRows))
	}
	// The warnings come last, or a terminal would scroll them away behind the rows.
	figure, err := f.figure(m, p, sol.AuxNames) // a best effort may have left one out
	if err == nil {
		err = f.write(cmd, sol, figure)
	}
	if err == nil && !f.quiet {
		cmd.PrintErrln(summary(sol.Summary, elapsed))
	}
	for _, w := range sol.Warnings {
		cmd.PrintErrln("pnodegen: warning:", w)
	}
	return err
}

func (f *solveFlags) startBar(cmd *cobra.Command, stage string) *progress.Bar {
	if f.quiet {
		return nil
	}
	return progress.Start(cmd.ErrOrStderr(), stage)
}

func summary(s runtime.Summary, elapsed time.Duration) string {
	where := string(s.Vector)
	if s.Device != runtime.CPU {
		where = string(s.Device)
	}
	text := fmt.Sprintf("%s on %s, order %d, %s Jacobian: %s, %s", s.Method, where, s.Order, s.Jacobian,
		counted(s.Steps, "step", "steps"), counted(s.Iterations, "pass", "passes"))
	if s.Windows > 1 {
		text += fmt.Sprintf(" in %d windows", s.Windows)
	}
	if s.Events != nil {
		text += ", " + counted(len(s.Events), "event", "events")
	}
	text += fmt.Sprintf(", %.3g s", elapsed.Seconds())
	if s.ErrorRatio > 0 {
		text += fmt.Sprintf("; estimated error %.2g of the tolerance", s.ErrorRatio)
	}
	return text
}

func counted(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}
