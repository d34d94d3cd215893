package main

import (
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/pnodegen/pnodegen/internal/fit"
	"github.com/pnodegen/pnodegen/internal/format/fitreport"
	"github.com/pnodegen/pnodegen/internal/format/shard"
)

// mergeFit finishes the best of all starts, and prints what the whole fit would have.
func mergeFit(m *merge) error {
	var setup fitSetup
	if err := json.Unmarshal(m.Job.Setup, &setup); err != nil || len(setup.Args) == 0 {
		return fmt.Errorf("%s is damaged", m.Files[0].Path)
	}
	var attempts []fit.Attempt
	err := m.bodies(func(f *shard.File, body *io.SectionReader) (err error) {
		if attempts, err = appendAttempts(attempts, body); err != nil {
			return fmt.Errorf("%s is damaged: %w", f.Path, err)
		}
		return nil
	})
	if err != nil {
		return err
	}
	// The files may have been copied here with the shards, or have stayed where those ran.
	f, report, err := m.restate(setup, "")
	if err != nil {
		f, report, err = m.restate(setup, setup.Dir)
	}
	if err != nil {
		return fmt.Errorf("finishing a fit needs its files %q as they were, here or in %s: %w", setup.Args, setup.Dir, err)
	}
	if report.Result, err = fit.Conclude(m.cmd.Context(), report.Problem, f.Options, attempts); err != nil {
		return err
	}
	return f.conclude(m.cmd, report, setup.Noticed, time.Since(m.began))
}

// restate reads the shards' problem again, with its relative paths starting from dir.
func (m *merge) restate(setup fitSetup, dir string) (*fitFlags, *fitreport.Report, error) {
	// The shards have shown the readers' warnings.
	f, silent := new(fitFlags), new(cobra.Command)
	silent.SetContext(m.cmd.Context())
	silent.SetErr(io.Discard)
	f.register(silent)
	if err := silent.ParseFlags(setup.Flags); err != nil {
		return nil, nil, err
	}
	f.output, f.plot, f.quiet = m.output, m.plot, m.quiet
	paths := append(slices.Clone(setup.Args), f.fitted)
	for i, path := range paths {
		if dir != "" && path != "" && !filepath.IsAbs(path) {
			paths[i] = dir + string(filepath.Separator) + path
		}
	}
	f.fitted = paths[len(setup.Args)]
	report, err := f.load(silent, paths[:len(setup.Args)])
	if err != nil {
		return nil, nil, err
	}
	if differences := m.Job.Differences(&shard.Job{Command: m.Job.Command, Inputs: f.fingerprints(report)}); differences != "" {
		return nil, nil, fmt.Errorf("they now differ in %s", differences)
	}
	return f, report, nil
}
