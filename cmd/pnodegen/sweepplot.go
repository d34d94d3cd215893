package main

import (
	"io"
	"path/filepath"
	"slices"
	"time"

	"github.com/pnodegen/pnodegen/internal/ensemble"
	"github.com/pnodegen/pnodegen/internal/format/chart"
	"github.com/pnodegen/pnodegen/internal/format/members"
	"github.com/pnodegen/pnodegen/internal/format/sweepchart"
)

// choosePicture sets up what --plot draws.
func (s *sweep) choosePicture() error {
	switch {
	case s.plot == "" && (s.show != nil || s.look != lookFlags{} || s.plotOnly):
		return usagef("--show, --log and --plot-only are about the picture; add --plot FILE")
	case s.plot == "":
		return nil
	case s.plotOnly && (s.output != "" || s.format != ""):
		return usagef("--plot-only prints no rows, so it does not go with -o or --format")
	case s.part.N > 0 || s.slurm > 0:
		return usagef("--plot needs all members in one run, so it does not go with --shard or --slurm")
	}
	p := s.job.Problem
	drawn := sweepchart.Sweep{
		Title: filepath.Base(s.model.File), SVG: extension(s.plot) == ".svg", LogX: s.look.log[0], LogY: s.look.log[1],
		Varied: s.axes(), Members: s.design.Count, Summary: s.summarise, T0: p.T0, T1: p.T1, RowStep: s.model.RowStep,
	}
	if s.at != nil || len(s.At) > 1 {
		drawn.At = s.At
	}
	all := s.results()
	if drawn.Columns = all; s.selection != nil {
		drawn.Pick = s.selection.Value
	}
	if s.show != nil {
		var names []string
		for _, c := range all {
			names = append(names, c.Name)
		}
		drawn.Columns = nil
		for _, name := range s.show {
			i, err := chart.Find(names, name)
			if err != nil {
				return usagef("--show: %v", err)
			}
			drawn.Columns = append(drawn.Columns, all[i])
		}
	}
	if len(drawn.Columns) == 0 {
		return usagef("--plot has nothing to draw; name a state or an output")
	}
	s.picture = sweepchart.New(drawn)
	return nil
}

// axes lists the numbers that differ between members. A file of one column is a list like any other.
func (s *sweep) axes() (axes []sweepchart.Varied) {
	inFile := len(s.varied) - len(s.plan.Varied)
	for i, name := range s.varied {
		axis, v := sweepchart.Varied{Name: name, Param: i}, members.Varied{}
		if i >= inFile {
			v = s.plan.Varied[i-inFile]
		} else if inFile == 1 {
			v.Values = s.plan.File.Rows
		}
		if v.Distribution == nil {
			axis.List = v.Values
		}
		axes = append(axes, axis)
	}
	if varying := slices.DeleteFunc(slices.Clone(axes), func(v sweepchart.Varied) bool { return v.List.Count == 1 }); len(varying) > 0 {
		return varying
	}
	return axes[:1]
}

// watching reports whether the picture is drawn from the rows that are printed.
func (s *sweep) watching() bool {
	return s.picture != nil && !s.plotOnly && s.picture.Shares(&s.job)
}

// draw writes the picture. One that needs other times solves for them, so that it changes no printed digit.
func (s *sweep) draw(w io.Writer) error {
	if s.watching() {
		return s.picture.Draw(w)
	}
	began := time.Now()
	err := s.picture.Gather(s.job, func(job ensemble.Job, trial bool, use func(*ensemble.Batch)) error {
		return s.runJob(job, "drawing", !trial, func(b *ensemble.Batch) error {
			if use(b); s.plotOnly && !trial {
				s.tally.add(b, s.varied)
			}
			return nil
		})
	})
	if s.elapsed += time.Since(began); err != nil {
		return err
	}
	return s.picture.Draw(w)
}
