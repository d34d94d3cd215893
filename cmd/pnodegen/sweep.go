package main

import (
	"cmp"
	"io"

	"github.com/spf13/cobra"

	"github.com/pnodegen/pnodegen/internal/ensemble"
	"github.com/pnodegen/pnodegen/internal/ensemble/statistics"
	"github.com/pnodegen/pnodegen/internal/format/output"
	"github.com/pnodegen/pnodegen/runtime"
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
  pnodegen sweep models/sweep/rossler.ode --vary c=4:0.01:18 --show x --plot rossler.png --plot-only
  pnodegen sweep models/vdp.ode --from members.csv -o results.csv
  pnodegen sweep models/vdp.ode --vary mu=0:1e-6:5 --slurm 100 -o vdp.csv -- --time=30`,
		Args:              f.ownArgs(oneModel),
		ValidArgsFunction: completeModel,
		RunE:              func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	f.register(cmd)
	return cmd
}

func (f *sweepFlags) run(cmd *cobra.Command, path string) error {
	s, err := f.prepare(cmd, path)
	if f.plan.File != nil {
		defer f.plan.File.Close()
	}
	if err != nil {
		return err
	}
	if f.slurm > 0 {
		return s.submit()
	}
	write := s.print
	if f.part.N > 0 {
		write = s.printShard
	}
	b := batch{stdout: cmd.OutOrStdout()}
	if s.picture != nil && !s.watching() { // first, since a reader may stop at the first rows
		err = b.add(f.plot, s.draw)
	}
	if err == nil && !f.plotOnly {
		err = b.add(cmp.Or(f.output, stdoutName), write)
	}
	if err == nil && s.watching() {
		err = b.add(f.plot, s.draw)
	}
	if err := b.finish(err); err != nil {
		return err
	}
	return s.tally.report(cmd, f.quiet, f.part.N == 0, s.elapsed)
}

// sweepLayout says what a sweep prints. Shards store it for merge.
type sweepLayout struct {
	JSON bool `json:"json,omitempty"`
	// Head and Tail stand around the members' rows, of which each shard has its own between them.
	Head string `json:"head,omitempty"`
	Tail string `json:"tail,omitempty"`
	// Summary is nil if the rows are printed.
	Summary   *statistics.Shape `json:"summary,omitempty"`
	Quantiles []float64         `json:"quantiles,omitempty"`
}

// chooseLayout fills in the layout, and the printer of rows if they are wanted.
func (s *sweep) chooseLayout() error {
	model := s.job.Problem.Model
	if s.layout.JSON = s.json(); !s.summarise {
		columns := output.MemberColumns{Varied: s.varied, States: model.States, Aux: model.Aux, Selection: s.selection}
		s.rows = output.NewMembers(columns, s.At, s.layout.JSON, statusOf)
		s.layout.Head, s.layout.Tail = s.rows.Head, s.rows.Tail
		for _, note := range s.rows.Notes {
			s.cmd.PrintErrln("pnodegen: warning:", note)
		}
		return nil
	}
	s.layout.Summary, s.layout.Quantiles = &statistics.Shape{At: s.At, Columns: s.results(), Members: s.design.Count}, s.quantiles
	return s.checkRoom(*s.layout.Summary)
}

// results lists the states and the outputs, or those of --columns.
func (s *sweep) results() (all []statistics.Column) {
	model := s.job.Problem.Model
	withBars, without := model.States, model.Aux
	if s.selection != nil {
		withBars, without = s.selection.Names, nil
	}
	for i, name := range withBars {
		all = append(all, statistics.Column{Name: name, Index: i})
	}
	for i, name := range without {
		all = append(all, statistics.Column{Name: name, Index: i, Aux: true})
	}
	return all
}

func (s *sweep) checkRoom(shape statistics.Shape) error {
	if shape.Bytes() > cmp.Or(s.MaxMemory, runtime.DefaultMaxMemory) {
		return usagef("the summary of %d columns at %d times takes %d MiB; ask for fewer, or raise --max-memory",
			len(shape.Columns), len(shape.At), shape.Bytes()>>20)
	}
	return nil
}

// print solves the members, and writes their rows or their summary.
func (s *sweep) print(w io.Writer) error {
	if !s.summarise {
		return s.printRows(w)
	}
	total, err := s.summary()
	if err != nil {
		return err
	}
	return output.Summary(w, total, s.layout.Quantiles, s.layout.JSON)
}

func (s *sweep) printRows(w io.Writer) error {
	if _, err := io.WriteString(w, s.layout.Head); err != nil {
		return err
	}
	s.job.Digest = func(b *ensemble.Batch) {
		text, _ := b.Digest.([]byte)
		b.Digest = s.rows.Append(text[:0], b)
	}
	if err := s.solve(func(b *ensemble.Batch) error { _, err := w.Write(b.Digest.([]byte)); return err }); err != nil {
		return err
	}
	_, err := io.WriteString(w, s.layout.Tail)
	return err
}

func (s *sweep) summary() (*statistics.Summary, error) {
	total := statistics.New(*s.layout.Summary)
	if s.job.Digest = total.Add; s.selection != nil {
		total.Pick = s.selection.Value
	}
	return total, s.solve(func(*ensemble.Batch) error { return nil })
}
