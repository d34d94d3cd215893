package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/pnodegen/pnodegen/internal/compiler/inprocess"
	"github.com/pnodegen/pnodegen/internal/ensemble/design"
	"github.com/pnodegen/pnodegen/internal/ensemble/statistics"
	"github.com/pnodegen/pnodegen/internal/format/output"
	"github.com/pnodegen/pnodegen/internal/format/shard"
)

// shardJob leaves out what cannot change the result, such as the threads and the names of files.
func (s *sweep) shardJob() (*shard.Job, error) {
	members := []any{s.varied, s.design.Count}
	if s.plan.File != nil {
		members = append(members, s.plan.File.Sum)
	}
	for _, v := range s.plan.Varied {
		members = append(members, v.Text)
	}
	if s.plan.Drawn() {
		members = append(members, s.plan.Seed, cmp.Or(s.plan.Sampling, design.Random))
	}
	options, p := s.job.Options, s.job.Problem
	options.Threads, options.Vector, options.At = 0, "", nil
	settings := slices.SortedFunc(slices.Values(s.settings), func(a, b inprocess.Setting) int { return strings.Compare(a.Name, b.Name) })
	return newShardJob(s.cmd, s.Vector, map[string]string{
		"the model":               shard.Fingerprint(s.model, settings),
		"the members or the seed": shard.Fingerprint(members),
		"the times":               shard.Fingerprint(p.T0, p.T1, s.At),
		"the solver's options":    shard.Fingerprint(options, s.order),
		"the kind of output":      shard.Fingerprint(s.layout.JSON, s.layout.Quantiles, s.layout.Head, s.columns),
	}, s.layout)
}

func (s *sweep) submit() error {
	job, err := s.shardJob()
	if err != nil {
		return err
	}
	order := submission{clusterFlags: &s.clusterFlags, cmd: s.cmd, job: job, output: s.output, inputs: []string{s.from, s.grid, s.fitted}, quiet: s.quiet}
	if s.layout.JSON {
		order.taskFlags = []string{"--format=json"}
	}
	return order.submit()
}

// printShard solves the part's members. The body has their rows as a table of its own, or their summary.
func (s *sweep) printShard(w io.Writer) error {
	job, err := s.shardJob()
	if err != nil {
		return err
	}
	s.job.First, s.job.Count = s.part.Range(s.design.Count)
	return shard.Write(w, s.part, job, func(w io.Writer) (any, error) {
		if !s.summarise {
			return &s.tally, s.printRows(w)
		}
		total, err := s.summary()
		if err != nil {
			return nil, err
		}
		return &s.tally, total.Store(w)
	})
}

// mergeSweep prints what the whole sweep would have.
func mergeSweep(m *merge) error {
	var layout sweepLayout
	if err := json.Unmarshal(m.Job.Setup, &layout); err != nil {
		return fmt.Errorf("%s is damaged: %w", m.Files[0].Path, err)
	}
	if m.plot != "" {
		return usagef("--plot draws the shards of a fit; those of a sweep hold only its rows or its summary")
	}
	if extension(m.output) == ".json" && !layout.JSON {
		return usagef("-o %s is named like JSON, but the shards are for CSV; give each sweep --format json", m.output)
	}
	var total tally
	for _, f := range m.Files {
		var part tally
		if err := json.Unmarshal(f.Result, &part); err != nil {
			return fmt.Errorf("%s is damaged: %w", f.Path, err)
		}
		total.merge(part)
	}
	write := layout.mergeRows
	if layout.Summary != nil {
		write = layout.mergeSummaries
	}
	b := batch{stdout: m.cmd.OutOrStdout()}
	if err := b.finish(b.add(cmp.Or(m.output, stdoutName), func(w io.Writer) error { return write(w, m) })); err != nil {
		return err
	}
	return total.report(m.cmd, m.quiet, true, time.Since(m.began))
}

func (l *sweepLayout) mergeRows(w io.Writer, m *merge) error {
	if _, err := io.WriteString(w, l.Head); err != nil {
		return err
	}
	buffer := make([]byte, 256<<10)
	err := m.bodies(func(_ *shard.File, body *io.SectionReader) error {
		rows := io.NewSectionReader(body, int64(len(l.Head)), max(0, body.Size()-int64(len(l.Head)+len(l.Tail))))
		_, err := io.CopyBuffer(w, rows, buffer)
		return err
	})
	if err == nil {
		_, err = io.WriteString(w, l.Tail)
	}
	return err
}

func (l *sweepLayout) mergeSummaries(w io.Writer, m *merge) error {
	total := statistics.New(*l.Summary)
	err := m.bodies(func(f *shard.File, body *io.SectionReader) error {
		if err := total.Merge(body); err != nil {
			return fmt.Errorf("%s: %w", f.Path, err)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return output.Summary(w, total, l.Quantiles, l.JSON)
}
