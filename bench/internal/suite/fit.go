package suite

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/pnodegen/pnodegen/bench/internal/trial"
	"github.com/pnodegen/pnodegen/internal/testkit/fitcase"
)

// attempts counts the fits from single starts, and their processor time.
type attempts struct {
	Tried, Found int
	Seconds      float64
	slowest      float64
}

// toSuccess is the time of all starts over the number that succeeded. With none it is a lower bound.
func (t attempts) toSuccess() float64 { return t.Seconds / float64(max(t.Found, 1)) }

func (t attempts) share() string { return fmt.Sprintf("%d of %d", t.Found, t.Tried) }

func (s *Suite) sharedFits() string { return filepath.Join(s.Dir, "../../shared/fit") }

// fitCases returns the wanted problems of a folder: those with a box of starts, or the others.
func (s *Suite) fitCases(dir string, boxed bool) ([]fitcase.Case, error) {
	cases, err := fitcase.In(dir)
	return slices.DeleteFunc(cases, func(c fitcase.Case) bool { return !s.wants(c.Name) || (c.Starts != nil) != boxed }), err
}

func (s *Suite) synthetic() ([]fitcase.Case, error) {
	return s.fitCases(filepath.Join(s.Dir, "../testdata/fit"), true)
}

// fitNames are those that -only takes.
func (s *Suite) fitNames() (names []string) {
	for _, dir := range []string{filepath.Join(s.Dir, "../testdata/fit"), s.sharedFits()} {
		cases, _ := fitcase.In(dir)
		for _, c := range cases {
			names = append(names, c.Name)
		}
	}
	return append(names, petabProblems...)
}

// runFit runs the command. One that fails is no error, but a result that did not converge.
func (s *Suite) runFit(c *trial.Command, args ...string) (fitcase.Result, error) {
	output := s.scratch("fit.json")
	if err := os.RemoveAll(output); err != nil {
		return fitcase.Result{}, err
	}
	c.Dir, c.Args = s.scratch(""), slices.Concat([]string{s.program()}, args, []string{"-o", output})
	failure := c.Run()
	if failure != nil && s.Verbose {
		s.logf("%v", failure)
	}
	text, err := os.ReadFile(output)
	if err != nil && failure != nil {
		return fitcase.Result{}, nil
	}
	r, fault := fitcase.Parse(text)
	return r, errors.Join(err, fault)
}

func (s *Suite) fit() error {
	if err := s.buildProgram(); err != nil {
		return err
	}
	return errors.Join(s.realFits(), s.randomStarts(), s.fitGrowth())
}

func (s *Suite) realFits() error {
	cases, err := s.fitCases(s.sharedFits(), false)
	if len(cases) == 0 {
		return err
	}
	s.table("Real measurements, at the defaults. An error is relative to SciPy's optimum.",
		"Data", "Starts", "ms", "sse", "Its error", "Largest error of an estimate")
	for _, c := range cases {
		var command trial.Command
		r, err := s.runFit(&command, c.Args()...)
		if err != nil {
			return err
		}
		miss := math.Abs(r.SSE/c.Expect["sse"] - 1)
		s.row(c.Name, strconv.Itoa(r.Starts), milliseconds(command.Seconds), fmt.Sprintf("%.7g", r.SSE), small(miss), small(c.Miss(r)))
		if !r.Converged || miss > 1e-4 {
			return fmt.Errorf("%s misses its optimum:\n%s", c.Name, command.Printed)
		}
	}
	return nil
}

// ourStarts fits from each of the first random starts alone.
func (s *Suite) ourStarts(c fitcase.Case, count int) (t attempts, err error) {
	for n := range count {
		var command trial.Command
		r, err := s.runFit(&command, c.Args(c.From(n)...)...)
		if err != nil {
			return t, err
		}
		if t.Tried++; r.Converged && c.Miss(r) <= c.Within {
			t.Found++
		} else if s.Verbose {
			s.logf("%s %q ends at sse %g", c.Name, c.From(n), r.SSE)
		}
		t.Seconds, t.slowest = t.Seconds+command.Seconds, max(t.slowest, command.Seconds)
	}
	return t, nil
}

func (s *Suite) randomStarts() error {
	cases, err := s.synthetic()
	if err != nil {
		return err
	}
	s.table("Simulated data, from single random starts. Times are in ms.", "Problem", "Unknowns", "Successes", "Mean time", "Longest time")
	var all attempts
	for _, c := range cases {
		t, err := s.ourStarts(c, sized(s, 20, 1))
		if err != nil {
			return err
		}
		s.row(c.Name, strconv.Itoa(len(c.Starts)), t.share(), milliseconds(t.Seconds/float64(t.Tried)), milliseconds(t.slowest))
		all = attempts{all.Tried + t.Tried, all.Found + t.Found, all.Seconds + t.Seconds, max(all.slowest, t.slowest)}
	}
	s.row("All", "", all.share(), milliseconds(all.Seconds/float64(all.Tried)), milliseconds(all.slowest))
	return nil
}
