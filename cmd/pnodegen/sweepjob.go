package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/base/progress"
	"github.com/pnodegen/pnodegen/internal/compiler/inprocess"
	"github.com/pnodegen/pnodegen/internal/ensemble"
	"github.com/pnodegen/pnodegen/internal/ensemble/design"
	"github.com/pnodegen/pnodegen/internal/format/columns"
	"github.com/pnodegen/pnodegen/internal/format/members"
	"github.com/pnodegen/pnodegen/internal/format/output"
	"github.com/pnodegen/pnodegen/internal/format/sweepchart"
	"github.com/pnodegen/pnodegen/runtime"
)

// sweep is a job that has passed its checks.
type sweep struct {
	*sweepFlags
	cmd     *cobra.Command
	model   *dsl.Model
	design  design.Design
	varied  []string // the headings of a member's parameters
	job     ensemble.Job
	layout  sweepLayout
	rows    *output.Members
	picture *sweepchart.Picture // nil without --plot

	tally   tally
	elapsed time.Duration
}

// prepare refuses whatever can be refused before a long sweep.
func (f *sweepFlags) prepare(cmd *cobra.Command, path string) (s *sweep, err error) {
	if err := f.check(cmd, path); err != nil {
		return nil, err
	}
	s = &sweep{sweepFlags: f, cmd: cmd}
	if err := s.readModel(path); err != nil {
		return nil, err
	}
	names, err := s.chooseMembers()
	if err != nil {
		return nil, err
	}
	family, err := inprocess.Vary(s.model, f.order, f.settings, names)
	if errors.As(err, new(dsl.Diagnostic)) {
		return nil, err
	} else if err != nil {
		return nil, usageError{err}
	}
	p := runtime.Problem(family.Problem)
	if err := f.spanAndDefaults(&p); err != nil {
		return nil, err
	}
	if err := s.chooseTimes(p); err != nil {
		return nil, err
	}
	values := s.design.Values
	s.varied, s.job = family.Names, ensemble.Job{Problem: p, Options: f.Options, Count: s.design.Count}
	s.job.Member = func(number int64, params, y0 []float64) {
		values(number, params)
		family.Initial(params, y0)
	}
	if err := s.job.Check(); err != nil {
		return nil, f.explain(cmd, s.model, err)
	}
	if err := s.chooseLayout(); err != nil {
		return nil, err
	}
	return s, s.choosePicture()
}

// readModel tells the reader what will vary, since SBML's names become parameters only on request.
func (s *sweep) readModel(path string) (err error) {
	var free []string
	if s.from != "" {
		if s.plan.File, err = members.Open(s.from); err != nil {
			return fmt.Errorf("--from: %w", err)
		}
		free = s.plan.File.Guess()
	}
	for _, v := range s.plan.Varied {
		free = append(free, v.Name)
	}
	for i := range free {
		free[i] = stateOrParam(free[i])
	}
	typed := len(s.settings)
	if s.model, err = s.modelFlags.readModel(s.cmd, path, free); err != nil {
		return err
	}
	// What varies wins over a saved fit, as what is set does.
	s.settings = append(s.settings[:typed], slices.DeleteFunc(s.settings[typed:], func(fitted inprocess.Setting) bool {
		return slices.ContainsFunc(free, func(name string) bool { own, _ := spelled(s.model, name); return own == fitted.Name })
	})...)
	if s.columns == nil {
		return nil
	}
	if s.selection, err = columns.Select(s.model, s.columns, s.summarise); err != nil {
		return usagef("--columns: %v", err)
	}
	s.model = s.selection.Model
	return nil
}

// chooseMembers lays out the design, and returns the names of its numbers.
func (s *sweep) chooseMembers() (names []string, err error) {
	check := func(name string) error { _, err := s.model.Resolve(stateOrParam(name)); return err }
	for _, v := range s.plan.Varied {
		if err := check(v.Name); err != nil {
			return nil, usagef("--vary: %v", err)
		}
	}
	if s.from != "" {
		if err := s.plan.File.Read(check); err != nil {
			return nil, fmt.Errorf("--from: %w", err)
		}
		if skipped := s.plan.File.Skipped; skipped != nil {
			s.cmd.PrintErrf("pnodegen: warning: %s: the columns %.40q hold no numbers, and are left out\n", s.from, skipped)
		}
	}
	if s.design, names, err = s.plan.Design(); err != nil {
		return nil, usageError{err}
	}
	for i := range names {
		names[i] = stateOrParam(names[i])
	}
	return names, nil
}

// chooseTimes sets the times of the rows, which all members share.
func (s *sweep) chooseTimes(p runtime.Problem) error {
	if s.at == nil {
		s.At = []float64{p.T1}
		return nil
	}
	if err := s.chooseRows(s.model, p); err != nil || s.At != nil {
		return err
	}
	switch {
	case s.Grid != nil:
		s.At = s.Grid
	case s.Steps > 0 && s.Steps < math.MaxInt32/len(s.model.States)/16:
		for k := range s.Steps {
			s.At = append(s.At, p.T0+(p.T1-p.T0)*float64(k)/float64(s.Steps))
		}
		s.At = append(s.At, p.T1)
	default:
		return usagef("--at grid needs one grid for all members, from --steps or --grid, that fits in memory; or list the times, as in --at %v:%.3g:%v",
			p.T0, (p.T1-p.T0)/100, p.T1)
	}
	return nil
}

// solve runs the job, and hands each batch to use, in order.
func (s *sweep) solve(use func(*ensemble.Batch) error) error {
	began, watching := time.Now(), s.watching()
	defer func() { s.elapsed += time.Since(began) }()
	rowsScroll := !s.summarise && cmp.Or(s.output, stdoutName) == stdoutName && progress.Terminal(s.cmd.OutOrStdout())
	return s.runJob(s.job, "sweeping", !rowsScroll, func(b *ensemble.Batch) error {
		if s.tally.add(b, s.varied); watching {
			s.picture.Add(b)
		}
		return use(b)
	})
}

func (s *sweep) runJob(job ensemble.Job, stage string, withBar bool, use func(*ensemble.Batch) error) error {
	var bar *progress.Bar
	if !s.quiet && withBar {
		bar = progress.Forecast(s.cmd.ErrOrStderr(), stage)
	}
	defer bar.Stop()
	done := 0.0
	for b, err := range ensemble.Run(s.cmd.Context(), job) {
		if err != nil {
			return s.explain(s.cmd, s.model, err)
		}
		if err := use(b); err != nil {
			return err
		}
		done += float64(len(b.Members))
		bar.Update(stage, done/float64(job.Count))
	}
	return nil
}
