package suite

import (
	"fmt"

	"github.com/pnodegen/pnodegen/bench/internal/trial"
	"github.com/pnodegen/pnodegen/runtime"
)

var controls = []runtime.Control{runtime.Global, runtime.Local}

func ourName(control runtime.Control) string { return fmt.Sprintf("pnodegen, %s control", control) }

func (s *Suite) tolerance() error {
	s.heading("2. An error under 1e-9 at 101 times")
	return s.race(s.group(false), peerNames, map[string]float64{"probdiffeq": 10, "scipy": 1})
}

func (s *Suite) hard() error {
	s.heading("3. Hard models: an error under 1e-6 of each state's largest size, at 101 times")
	return s.race(s.group(true), peerNames[:1], map[string]float64{"probdiffeq": 3})
}

// race compares every solver at its best settings. Some peers have a target: a ratio to reach.
func (s *Suite) race(problems []*problem, peers []string, targets map[string]float64) error {
	s.table("Only pnodegen and probdiffeq give error bars. A ratio is a solver's time over our best.",
		"Model", "Solver", "ms", "Error", "Ratio", "Target", "Best settings")
	for _, p := range problems {
		timings, err := s.fastestPeers(p, p.goal(), "time")
		if err != nil {
			return err
		}
		ours, err := s.winners(p)
		if err != nil {
			return err
		}
		var best float64
		for _, c := range ours {
			if best == 0 || c.Seconds < best {
				best = c.Seconds
			}
		}
		for _, control := range controls {
			if c, found := ours[control]; found {
				s.row(p.name, ourName(control), figure(1e3*c.Seconds), small(c.Error), factor(c.Seconds/best), "", c.String())
			} else {
				s.row(p.name, ourName(control), absent, absent, absent, "", "none reaches the error")
			}
		}
		for _, name := range peers {
			t, found := timings[name]
			ratio, target := factor(t.Seconds/best), ""
			if least := targets[name]; least > 0 {
				ratio, target = atLeast(t.Seconds/best, least), fmt.Sprintf("≥ %gx", least)
			}
			if found {
				s.row(p.name, name, figure(1e3*t.Seconds), small(t.Error), ratio, target, t.Settings)
			}
		}
	}
	return nil
}

// winners searches for our best settings, and times them in generated code.
func (s *Suite) winners(p *problem) (map[runtime.Control]setting, error) {
	best, err := s.search(p)
	for control, c := range best {
		results, err := s.generated(p, c.order, trial.Request{Options: []runtime.Options{c.opts}, Rule: s.rule()})
		if err != nil {
			return nil, err
		}
		c.Result = results[0]
		if err := p.check(c.String(), c.Error, s.goal(p)); err != nil {
			return nil, err
		}
		best[control] = c
	}
	return best, err
}
