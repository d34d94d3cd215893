package suite

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/pnodegen/pnodegen/bench/internal/trial"
	"github.com/pnodegen/pnodegen/runtime"
)

// The peers' ladder too: four tolerances a decade, with ATol equal to RTol or far below.
const rungs, loosest, tightest = 4, 2, 13

var atolShares = []float64{1, 1e-3}

// patience bounds a solve of the search, kernel compilation included.
const patience = 3 * time.Second

// setting is one way to solve to a tolerance, and how it did.
type setting struct {
	order int
	opts  runtime.Options
	trial.Result
}

func (c setting) String() string {
	return fmt.Sprintf("order %d, %s Jacobian, rtol %.2g, atol %.2g: %d steps", c.order, c.opts.Jacobian, c.opts.RTol, c.opts.ATol, c.Steps)
}

func (p *problem) jacobians() []runtime.Jacobian {
	switch {
	case p.stiff:
		return []runtime.Jacobian{runtime.EK1}
	case len(p.model.States) > 10:
		return []runtime.Jacobian{runtime.EK0, runtime.DiagonalEK1}
	}
	return []runtime.Jacobian{runtime.EK1, runtime.DiagonalEK1, runtime.EK0}
}

// search finds our fastest setting that reaches the goal, for each kind of control. It compiles
// at run time, so that only the winners need generating.
func (s *Suite) search(p *problem) (map[runtime.Control]setting, error) {
	best := map[runtime.Control]setting{}
	for _, order := range sized(s, []int{8, 7, 6, 5, 4}, []int{gridOrder}) {
		solve, err := live(p.model, order, patience)
		if err != nil {
			return nil, err
		}
		for _, control := range []runtime.Control{runtime.Local, runtime.Global} {
			for _, jacobian := range p.jacobians() {
				for _, share := range atolShares {
					c := setting{order: order, opts: runtime.Options{At: p.times(), Control: control, Jacobian: jacobian}}
					err := s.loosen(p, solve, &c, share, best[control].Seconds)
					if s.Verbose {
						s.logf("%s, %s control, %v, error %.1e, %.3g ms, failure: %v", p.name, control, c, c.Error, 1e3*c.Seconds, err)
					}
					if old, found := best[control]; err == nil && (!found || c.Seconds < old.Seconds) {
						best[control] = c
					}
				}
			}
		}
	}
	if len(best) == 0 {
		return nil, fmt.Errorf("no setting reaches an error of %g on %s; -v shows why", s.goal(p), p.name)
	}
	return best, nil
}

func (s *Suite) goal(p *problem) float64 { return sized(s, p.goal(), 1e-3) }

// loosen descends by decades to the goal, tries the rungs just above, and times the loosest that
// reaches it. It gives up on a setting that is already slower than the record, unless that is 0.
func (s *Suite) loosen(p *problem, solve trial.Solver, c *setting, share, record float64) (err error) {
	reaches := func(rung int, rule trial.Rule) bool {
		c.opts.RTol = math.Pow(10, -float64(rung)/rungs)
		c.opts.ATol = share * c.opts.RTol
		c.Result, err = p.timeLive(solve, c.opts, rule)
		return err == nil && c.Error < s.goal(p)
	}
	once, rung := trial.Rule{Runs: 1}, loosest*rungs
	for ; !reaches(rung, once); rung += rungs {
		beaten := func() bool { return err == nil && record > 0 && c.Seconds > 1.5*record }
		if beaten() {
			reaches(rung, trial.Rule{Runs: 2}) // the first run may have compiled a kernel
		}
		if beaten() || rung >= tightest*rungs || errors.Is(err, context.DeadlineExceeded) {
			return errors.Join(err, errors.New("given up"))
		}
	}
	looser := rung - rungs + 1
	for looser < rung && !reaches(looser, once) {
		looser++
	}
	reaches(looser, trial.Rule{Runs: 2, Seconds: s.rule().Seconds / 10})
	return err
}
