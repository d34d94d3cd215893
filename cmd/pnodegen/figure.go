package main

import (
	"path/filepath"
	"slices"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/format/chart"
	"github.com/pnodegen/pnodegen/runtime"
)

// figure returns what --plot draws, or nil without that flag.
func (f *solveFlags) figure(m *dsl.Model, p runtime.Problem, outputs []string) (*chart.Figure, error) {
	switch {
	case f.plot == "" && len(f.show)+len(f.phase) > 0:
		return nil, usagef("--show and --phase choose what --plot draws; add --plot FILE")
	case f.plot == "" && f.look != lookFlags{}:
		return nil, usagef("--log and --heatmap choose how --plot draws; add --plot FILE")
	case f.plot == "":
		return nil, nil
	case len(f.phase)%2 != 0 || len(f.phase) > 2*chart.MaxPortraits:
		return nil, usagef("--phase takes two names, such as x,v, up to %d times", chart.MaxPortraits)
	}
	figure := &chart.Figure{Title: filepath.Base(m.File), SVG: extension(f.plot) == ".svg", Start: p.T0}
	figure.LogTime, figure.LogValues, figure.HeatMap = f.look.log[0], f.look.log[1], f.look.heatMap
	names := slices.Concat(p.Model.States, outputs)
	if f.selection != nil {
		names = f.selection.Names
	}
	find := func(flag string, typed []string) (found []int, err error) {
		for _, name := range typed {
			i, err := chart.Find(names, name)
			if other, _ := m.Paired(name); err != nil && other != "" { // of S and [S], the one that is solved for
				i, err = chart.Find(names, other)
			}
			if err != nil {
				return nil, usagef("%s: %v", flag, err)
			}
			found = append(found, i)
		}
		return found, nil
	}
	axes, err := find("--phase", f.phase)
	if err != nil {
		return nil, err
	}
	for pair := range slices.Chunk(axes, 2) {
		figure.Phase = append(figure.Phase, [2]int(pair))
	}
	figure.Show, err = find("--show", f.show)
	return figure, err
}
