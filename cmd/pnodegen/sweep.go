package main

import (
	"cmp"
	"io"

	"github.com/spf13/cobra"

	"github.com/pnodegen/pnodegen/internal/ensemble"
	"github.com/pnodegen/pnodegen/internal/format/output"
)

func newSweep() *cobra.Command {
	var f sweepFlags
	cmd := &cobra.Command{
		Use:   "sweep MODEL",
		Short: "Solve many variants of the model, and print CSV",
		Long: `Solve the model for many values of its parameters and initial values: every combination of
some lists, draws from distributions, or the rows of a file. Each such member has a row for
each time of --at, by default the end of the span, and a status: ok, or why it failed.

The exit code is 1 only if every member fails.`,
		Example: `  pnodegen sweep models/vdp.ode --vary mu=0:0.1:5 --vary x=1,2
  pnodegen sweep models/vdp.ode --vary 'mu~lognormal(0,0.3)' --members 1e4 --at 0:0.1:6.3 --summary
  pnodegen sweep models/vdp.ode --from members.csv -o results.csv`,
		Args:              oneModel,
		ValidArgsFunction: completeModel,
		RunE:              func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	f.register(cmd)
	return cmd
}

func (f *sweepFlags) run(cmd *cobra.Command, path string) error {
	s, err := f.prepare(cmd, path)
	if err != nil {
		return err
	}
	b := batch{stdout: cmd.OutOrStdout()}
	if err := b.finish(b.add(cmp.Or(f.output, stdoutName), s.print)); err != nil {
		return err
	}
	return s.tally.report(cmd, f.quiet, s.elapsed)
}

// print solves the members and writes their rows.
func (s *sweep) print(w io.Writer) error {
	model := s.job.Problem.Model
	rows := output.NewMembers(s.varied, model.States, model.Aux, s.job.Options.At, s.json(), inFlags)
	for _, note := range rows.Notes {
		s.cmd.PrintErrln("pnodegen: warning:", note)
	}
	if _, err := io.WriteString(w, rows.Head); err != nil {
		return err
	}
	s.job.Digest = func(b *ensemble.Batch) {
		text, _ := b.Digest.([]byte)
		b.Digest = rows.Append(text[:0], b)
	}
	if err := s.solve(w, func(b *ensemble.Batch) error { _, err := w.Write(b.Digest.([]byte)); return err }); err != nil {
		return err
	}
	_, err := io.WriteString(w, rows.Tail)
	return err
}
