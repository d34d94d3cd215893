package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/pnodegen/pnodegen/internal/base/memory"
	"github.com/pnodegen/pnodegen/internal/base/progress"
	"github.com/pnodegen/pnodegen/internal/fit"
	"github.com/pnodegen/pnodegen/internal/format/fitreport"
)

func newFit() *cobra.Command {
	var f fitFlags
	cmd := &cobra.Command{
		Use:   "fit MODEL DATA... | fit PROBLEM.yaml",
		Short: "Estimate parameters and initial values from measurements",
		Long: `Estimate parameters, initial values and noise from measurements, with 95% intervals.

DATA is a table with a column of times, and columns named like states or aux outputs. An empty
cell is missing. Each file is an experiment, unless a column names them. A .yaml file is a
PEtab problem, which says itself what to estimate.

A fit that does not converge prints its best point, and exits with 1.`,
		Example: `  pnodegen fit models/fit/predators.ode models/fit/predators.csv --estimate a,b,c,d --plot fit.png
  pnodegen fit drug.ode subjects.csv --estimate ka,ke=0:5 --each volume --noise-model lognormal -o fit.json
  pnodegen solve drug.ode --fitted fit.json:anna
  pnodegen fit problem.yaml --evaluate`,
		Args:              f.ownArgs(fitArgs),
		ValidArgsFunction: completeFit,
		RunE:              f.run,
	}
	f.register(cmd)
	return cmd
}

func isPEtab(path string) bool { return extension(path) == ".yaml" || extension(path) == ".yml" }

func fitArgs(_ *cobra.Command, args []string) error {
	switch {
	case len(args) > 1 && isPEtab(args[0]):
		return errors.New("a PEtab problem names its own data; give only the .yaml file")
	case len(args) == 0 || len(args) == 1 && !isPEtab(args[0]):
		return errors.New("name a model file and a data file, or a PEtab problem's .yaml file")
	case extension(args[0]) == ".csv" || extension(args[0]) == ".tsv":
		return fmt.Errorf("name the model first, and then %s", args[0])
	}
	return nil
}

func completeFit(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveDefault
	}
	return []string{"ode", "xml", "sbml", "yaml", "yml"}, cobra.ShellCompDirectiveFilterFileExt
}

func (f *fitFlags) run(cmd *cobra.Command, _ []string) error {
	if err := f.checkSharing(cmd); err != nil {
		return err
	}
	report, err := f.load(cmd, f.args)
	if err != nil {
		return err
	}
	// What the readers noticed comes before a long fit, and again in the JSON.
	noticed := report.Warnings
	printWarnings(cmd, noticed)
	if f.part.N > 0 || f.slurm > 0 {
		return f.share(cmd, report)
	}
	began := time.Now()
	if report.Result, err = f.search(cmd, report); err != nil {
		return err
	}
	report.Evaluated = f.evaluate
	return f.conclude(cmd, report, noticed, time.Since(began))
}

// load reads the problem, and refuses all that it can before the fit. The result holds only warnings.
func (f *fitFlags) load(cmd *cobra.Command, args []string) (*fitreport.Report, error) {
	memory.HugeHeap() // page faults would take a third of a small fit
	if f.evaluate {
		if err := refuseFlags(cmd, "--evaluate fits nothing", "starts", "seed", "profile", "plot"); err != nil {
			return nil, err
		}
	}
	if isPEtab(args[0]) {
		return f.loadPEtab(cmd, args[0])
	}
	if err := f.checkFiles(args); err != nil {
		return nil, err
	}
	return f.loadData(cmd, args[0], args[1:])
}

func (f *fitFlags) search(cmd *cobra.Command, r *fitreport.Report) (*fit.Result, error) {
	if f.evaluate {
		return evaluate(cmd.Context(), r)
	}
	options := f.Options
	if !f.quiet {
		bar := progress.Start(cmd.ErrOrStderr(), "starting")
		defer bar.Stop()
		options.Progress = bar.Update
	}
	return fit.Run(cmd.Context(), r.Problem, options)
}

// conclude writes the outputs, the summary and the warnings, and fails if the fit did not converge.
func (f *fitFlags) conclude(cmd *cobra.Command, r *fitreport.Report, noticed []string, elapsed time.Duration) error {
	found := r.Warnings
	r.Warnings = append(noticed, found...)
	b, write := batch{stdout: cmd.OutOrStdout()}, r.Text
	if f.format == "json" || f.format == "" && extension(f.output) == ".json" {
		write = r.JSON
	}
	// A picture that fails must not cost the fit.
	var drawing error
	if f.plot != "" {
		drawing = f.draw(cmd, r)
	}
	if err := b.finish(b.add(cmp.Or(f.output, stdoutName), write)); err != nil {
		return err
	}
	if !f.quiet && f.output != "" && f.output != stdoutName {
		_ = r.Text(cmd.ErrOrStderr())
	}
	if !f.quiet && !f.evaluate {
		agreed := ""
		if r.Starts > 1 {
			agreed = fmt.Sprintf(", of which %d ended here", r.Agreed)
		}
		cmd.PrintErrf("%s%s, %.3g s\n", counted(r.Starts, "start", "starts"), agreed, elapsed.Seconds())
	}
	printWarnings(cmd, found)
	if drawing == nil && !r.Converged && !f.evaluate {
		return errors.New("the fit did not converge; give bounds with --estimate, better guesses with --set, or more --starts")
	}
	return drawing
}

func (f *fitFlags) draw(cmd *cobra.Command, r *fitreport.Report) error {
	picture, err := r.Plot(cmd.Context(), f.log)
	if err != nil {
		return fmt.Errorf("--plot: %w", err)
	}
	picture.SVG = extension(f.plot) == ".svg"
	var b batch
	return b.finish(b.add(f.plot, func(w io.Writer) error { return picture.Draw(w) }))
}

func printWarnings(cmd *cobra.Command, warnings []string) {
	for _, w := range warnings {
		cmd.PrintErrln("pnodegen: warning:", w)
	}
}

func refuseFlags(cmd *cobra.Command, reason string, names ...string) error {
	for _, name := range names {
		if cmd.Flags().Changed(name) {
			return usagef("%s, so --%s does not apply", reason, name)
		}
	}
	return nil
}
