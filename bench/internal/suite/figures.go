package suite

import (
	"cmp"
	"math"
	"path/filepath"

	"gonum.org/v1/plot/plotter"

	"github.com/pnodegen/pnodegen/bench/internal/chart"
	"github.com/pnodegen/pnodegen/bench/internal/trial"
	"github.com/pnodegen/pnodegen/runtime"
)

// figures draws the paper's experiments, with a panel for each of its problems.
func (s *Suite) figures() error {
	for _, f := range []struct {
		name string
		chart.Chart
		lines func(*problem) ([]chart.Line, error)
	}{
		{"work-precision", chart.Chart{X: "time, ms", Y: "largest error at 101 times"}, s.errorAgainstTime},
		{"time-steps", chart.Chart{X: "steps, at order 2", Y: "time, ms"}, s.timeAgainstSteps},
		{"iterations", chart.Chart{X: "steps, at order 2", Y: "passes of ParaIEKS"}, s.passesAgainstSteps},
	} {
		for _, p := range s.group(false) {
			lines, err := f.lines(p)
			if err != nil {
				return err
			}
			f.Panels = append(f.Panels, chart.Panel{Title: p.name, Lines: lines})
		}
		if err := s.save(f.Chart, f.name); err != nil {
			return err
		}
	}
	return nil
}

// save writes a figure, and prints its link.
func (s *Suite) save(c chart.Chart, name string) error {
	s.printf("\n![%s against %s](img/%s.png)\n", c.Y, c.X, name)
	return c.Save(filepath.Join(cmp.Or(s.Images, filepath.Join(s.Dir, "../docs/img")), name+".png"))
}

// brief is the rule for one point of a figure, as in the peers' sweep.
func (s *Suite) brief() trial.Rule {
	return trial.Rule{Runs: s.rule().Runs, Seconds: s.rule().Seconds / 3}
}

// errorAgainstTime varies the tolerance of each solver's best settings for the goal.
func (s *Suite) errorAgainstTime(p *problem) (lines []chart.Line, err error) {
	best, err := s.search(p)
	if err != nil {
		return nil, err
	}
	for _, control := range controls {
		c, found := best[control]
		line := chart.Line{Name: ourName(control)}
		for digits := 3.0; found && digits <= sized(s, 12.0, 4); digits++ {
			opts := c.opts
			opts.RTol = math.Pow(10, -digits)
			opts.ATol = opts.RTol * c.opts.ATol / c.opts.RTol
			r, err := s.generated(p, c.order, trial.Request{Options: []runtime.Options{opts}, Rule: s.brief()})
			if err != nil {
				s.logf("no point for %s at rtol %g: %v", p.name, opts.RTol, err)
				continue
			}
			line.Points = append(line.Points, plotter.XY{X: 1e3 * r[0].Seconds, Y: r[0].Error})
		}
		lines = append(lines, line)
	}
	peers, err := s.peers(p, "sweep")
	for _, name := range peerNames {
		line := chart.Line{Name: name}
		for _, t := range peers[name] {
			if t.Error < 1 {
				line.Points = append(line.Points, plotter.XY{X: 1e3 * t.Seconds, Y: t.Error})
			}
		}
		lines = append(lines, line)
	}
	return lines, err
}

func (s *Suite) timeAgainstSteps(p *problem) ([]chart.Line, error) {
	return s.againstSteps(p, s.brief(), func(r trial.Result) float64 { return 1e3 * r.Seconds },
		[]string{"ParaIEKS", "IEKS", "EKS"},
		runtime.Options{Method: runtime.ParaIEKS}, runtime.Options{Method: runtime.IEKS}, runtime.Options{Method: runtime.EKS})
}

func (s *Suite) passesAgainstSteps(p *problem) ([]chart.Line, error) {
	return s.againstSteps(p, trial.Rule{Runs: 1}, func(r trial.Result) float64 { return float64(r.Iterations) },
		[]string{"from the default guess", "from the constant guess"}, runtime.Options{}, runtime.Options{Guess: runtime.Constant})
}

// againstSteps draws a line for each variant. A solve that reports a failure leaves no point.
func (s *Suite) againstSteps(p *problem, rule trial.Rule, y func(trial.Result) float64, names []string, variants ...runtime.Options) (lines []chart.Line, err error) {
	if _, err := s.build(p, gridOrder); err != nil {
		return nil, err
	}
	for i, opts := range variants {
		line := chart.Line{Name: names[i]}
		for opts.Steps = 128; opts.Steps <= s.longGrid(); opts.Steps *= 2 {
			r, err := s.generated(p, gridOrder, trial.Request{Options: []runtime.Options{opts}, Rule: rule})
			if err != nil {
				s.logf("no point for %s, %s, at %d steps: %v", p.name, line.Name, opts.Steps, err)
				continue
			}
			if err := p.checkGrids(r); err != nil {
				return nil, err
			}
			line.Points = append(line.Points, plotter.XY{X: float64(opts.Steps), Y: y(r[0])})
		}
		lines = append(lines, line)
	}
	return lines, nil
}
