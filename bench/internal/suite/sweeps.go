package suite

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/pnodegen/pnodegen/bench/internal/trial"
)

// sweepGoal is the error that every solver must reach, as in peers/sweeps.py.
const sweepGoal = 1e-6

// sweepModel is a file in problems/sweeps, with a parameter that goes in equal steps.
type sweepModel struct {
	name, varied string
	from, to     float64
	steps        int
}

var sweepModels = []sweepModel{{"lorenz", "rho", 0, 21, 200_000}, {"robertson", "k", 0.01, 0.11, 20_000}}

func (s *Suite) sweeps() error {
	if err := s.buildProgram(); err != nil {
		return err
	}
	s.table("A ratio is a solver's time over ours.", "Model", "Members", "Solver", "ms", "µs a member", "Ratio", "Error", "Settings")
	for _, m := range sweepModels {
		if !s.wants(m.name) {
			continue
		}
		m.steps = sized(s, m.steps, 100)
		if err := s.sweep(m); err != nil {
			return fmt.Errorf("%s: %w", m.name, err)
		}
	}
	return nil
}

func (s *Suite) sweep(m sweepModel) error {
	source, err := os.ReadFile(filepath.Join(s.Dir, "problems", "sweeps", m.name+".ode"))
	if err != nil {
		return err
	}
	st, err := s.stage("sweep-"+m.name, source)
	if err != nil {
		return err
	}
	values := fmt.Sprintf("%s=%v:%.10g:%v", m.varied, m.from, (m.to-m.from)/float64(m.steps), m.to)
	command := trial.Command{Dir: st.dir, Args: []string{st.program, "sweep", modelFile, "--vary", values, "--at", fmt.Sprint(st.model.T1), "-o", ourRows}}
	ours := math.Inf(1)
	if err := sized(s, trial.Rule{Runs: 3, Seconds: 1}, s.rule()).Repeat(func() error {
		_ = os.Remove(filepath.Join(st.dir, ourRows)) // or the time would include freeing the last run's file
		began := time.Now()
		err := command.Run()
		ours = min(ours, time.Since(began).Seconds())
		return err
	}); err != nil {
		return err
	}
	peers, err := s.timings("peers.sweeps", m.name, filepath.Join(st.dir, ourRows))
	if err != nil {
		return err
	}
	fastest := func(solver string) timing {
		if found := peers[m.name+" "+solver]; found != nil {
			return slices.MinFunc(found, func(a, b timing) int { return cmp.Compare(a.Seconds, b.Seconds) })
		}
		return timing{}
	}
	own := fastest("pnodegen")
	if doubt := fastest("check").Error; own.Error > sweepGoal || doubt > sweepGoal/1000 {
		return fmt.Errorf("our error is %.1e, against a reference that is %.1e from SciPy's", own.Error, doubt)
	}
	row := func(solver string, t timing) {
		s.row(m.name, strconv.Itoa(m.steps+1), solver, milliseconds(t.Seconds), figure(1e6*t.Seconds/float64(m.steps+1)),
			factor(t.Seconds/ours), small(t.Error), t.Settings)
	}
	row("pnodegen", timing{Seconds: ours, Error: own.Error, Settings: "the defaults; " + cmp.Or(own.Settings, absent) + " of the errors within 3σ"})
	if !s.GoOnly {
		row("numbalsoda", fastest("numbalsoda"))
		row("diffrax", fastest("diffrax"))
	}
	return nil
}
