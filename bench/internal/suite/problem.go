package suite

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/pnodegen/pnodegen/bench/internal/trial"
	"github.com/pnodegen/pnodegen/dsl"
)

// problem is a model with its reference solution. Its twin is in peers/problems.py.
type problem struct {
	name, file  string
	hard, stiff bool
	model       *dsl.Model
	reference   trial.Reference
}

var catalogue = []problem{
	{name: "logistic", file: "../models/logistic.ode"},
	{name: "vdp", file: "../models/vdp.ode"},
	{name: "rigidbody", file: "../models/rigidbody.ode"},
	{name: "hodgkinhuxley", file: "../testdata/classic/hodgkin-huxley.ode", hard: true},
	{name: "robertson", file: "../testdata/cases/robertson.ode", hard: true, stiff: true},
	{name: "pleiades", file: "../testdata/cases/pleiades.ode", hard: true},
	{name: "lorenz96", file: "problems/lorenz96.ode", hard: true},
}

func (s *Suite) loadProblems() (err error) {
	names := slices.Concat([]string{examplesName, "lorenz"}, bursters, eventModels, largeModels, boundaryProblems, s.fitNames())
	for _, p := range catalogue {
		if names = append(names, p.name); !s.wants(p.name) {
			continue
		}
		p.file = filepath.Join(s.Dir, p.file)
		if p.model, err = dsl.ParseFile(p.file); err != nil {
			return err
		}
		if err := p.readReference(filepath.Join(s.Dir, "problems", p.name+".csv")); err != nil {
			return fmt.Errorf("the reference of %s: %w", p.name, err)
		}
		s.problems = append(s.problems, &p)
	}
	for _, name := range s.Only {
		if !slices.Contains(names, name) {
			return fmt.Errorf("no problem %q; use any of %s", name, strings.Join(names, ", "))
		}
	}
	return nil
}

func (s *Suite) wants(name string) bool { return len(s.Only) == 0 || slices.Contains(s.Only, name) }

// group returns the hard problems, or the paper's.
func (s *Suite) group(hard bool) []*problem {
	return slices.DeleteFunc(slices.Clone(s.problems), func(p *problem) bool { return p.hard != hard })
}

func (p *problem) readReference(path string) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	records, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		return err
	} else if len(records) < 2 {
		return fmt.Errorf("%s has fewer than two rows", path)
	}
	peak := make([]float64, len(records[0]))
	for _, record := range records {
		row := make([]float64, len(record))
		for i, field := range record {
			if row[i], err = strconv.ParseFloat(field, 64); err != nil {
				return err
			}
			peak[i] = max(peak[i], math.Abs(row[i]))
		}
		p.reference.Rows = append(p.reference.Rows, row)
	}
	if p.reference.Scale = peak; !p.hard {
		p.reference.Scale = slices.Repeat([]float64{1}, len(peak))
	}
	return nil
}

// goal is the error to stay under: outright, or on a hard problem relative to each state's size.
func (p *problem) goal() float64 {
	if p.hard {
		return 1e-6
	}
	return 1e-9
}

// times returns those of the reference.
func (p *problem) times() []float64 {
	times := make([]float64, len(p.reference.Rows))
	for k := range times {
		times[k] = p.model.T1 * (float64(k) / float64(len(times)-1))
	}
	return times
}

// gridGoal is the error that order 2 stays well under on the paper's problems.
func gridGoal(steps int) float64 { return max(1e-9, math.Pow(100/float64(steps), 3)) }

func (p *problem) check(solver string, err, goal float64) error {
	if err < goal {
		return nil
	}
	return fmt.Errorf("on %s, the error of %s is %.2g, and should be under %.2g", p.name, solver, err, goal)
}
