package main

import (
	"errors"
	"fmt"
	"math"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/compiler/inprocess"
	"github.com/pnodegen/pnodegen/internal/format/gridfile"
	"github.com/pnodegen/pnodegen/runtime"
)

// problem applies the flags to the model, and fills in the options that depend on it.
func (f *solveFlags) problem(m *dsl.Model) (runtime.Problem, error) {
	numbers, err := inprocess.Once(m, f.order, f.settings)
	p := runtime.Problem(numbers)
	if errors.As(err, new(dsl.Diagnostic)) || err != nil && f.settings == nil {
		return p, err
	} else if err != nil {
		return p, usagef("--set: %v", err)
	}
	if err := f.spanAndDefaults(&p); err != nil {
		return p, err
	}
	return p, f.chooseRows(m, p)
}

// spanAndDefaults applies --time and --grid, and chooses the options that no flag gave.
func (f *solveFlags) spanAndDefaults(p *runtime.Problem) error {
	if f.span != nil {
		p.T0, p.T1 = f.span[0], f.span[1]
	}
	if f.grid != "" {
		if err := f.readGrid(p); err != nil {
			return err
		}
	}
	f.chooseDefaults()
	return nil
}

// chooseDefaults sets what the command does otherwise than the zero Options. Its user wants rows
// whatever the model, and has no use for the covariance between states, which costs the most.
func (f *solveFlags) chooseDefaults() {
	if f.Steps > 0 || f.Grid != nil {
		return
	}
	if f.Control == "" && f.RTol == 0 && f.ATol == 0 {
		f.Control = runtime.BestEffort
	}
	if f.Control != runtime.Local && f.Method == "" && f.Jacobian == "" && (f.Device == "" || f.Device == runtime.CPU) {
		f.Jacobian = runtime.DampingEK1
	}
}

// readGrid lets the grid end where it likes. Its start may differ from the model's only by
// --time, since that moves the initial condition.
func (f *solveFlags) readGrid(p *runtime.Problem) (err error) {
	if f.Grid, err = gridfile.Read(f.grid); err != nil {
		return fmt.Errorf("--grid: %w", err)
	}
	first, last := f.Grid[0], f.Grid[len(f.Grid)-1]
	rounding := max(1e-12*math.Abs(last-first), 1e-15*math.Abs(first))
	switch {
	case f.span != nil: // the runtime compares the two
	case len(f.Grid) == 1 && p.T0 != p.T1:
		return usagef("--grid: %s holds only the time %v; a grid needs its start and its end", f.grid, first)
	case math.Abs(first-p.T0) > rounding:
		return usagef("--grid: %s starts at t = %v, but the model's initial values hold at t = %v; "+
			"start the grid there, or move the initial values with --time %v,%v", f.grid, first, p.T0, first, last)
	default:
		p.T0, p.T1 = first, last
	}
	return nil
}
