package suite

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/pnodegen/pnodegen/bench/internal/trial"
	"github.com/pnodegen/pnodegen/internal/testkit/fitcase"
)

// fitGrowth fits FitzHugh and Nagumo's neuron to ten times the data, over the same span and a longer one.
func (s *Suite) fitGrowth() error {
	const name, step = "fitzhugh_nagumo", 0.4
	cases, err := s.synthetic()
	k := slices.IndexFunc(cases, func(c fitcase.Case) bool { return c.Name == name })
	if k < 0 {
		return err
	}
	s.table("Ten times the data of "+name+", from the model's own guess. A ratio is to the first row.",
		"Data", "Points", "ms", "Ratio", "Peak resident MB", "Ratio")
	c, points := cases[k], sized(s, 2000, 100)
	var first *trial.Command
	for _, size := range []struct {
		name   string
		points int
		step   float64
	}{{"to begin with", points, step}, {"denser", 10 * points, step / 10}, {"longer", 10 * points, step}} {
		if c.Data, err = s.simulate(c, size.points, size.step); err != nil {
			return err
		}
		command := &trial.Command{Watch: true}
		if r, err := s.runFit(command, c.Args("--starts", "1")...); err != nil {
			return err
		} else if !r.Converged || c.Miss(r) > sized(s, c.Within, 1) {
			return fmt.Errorf("%s, %s, misses its optimum:\n%s", name, size.name, command.Printed)
		}
		if first == nil {
			first = command
		}
		s.row(size.name, strconv.Itoa(size.points), milliseconds(command.Seconds), factor(command.Seconds/first.Seconds),
			figure(float64(command.PeakBytes)/1e6), factor(float64(command.PeakBytes)/float64(first.PeakBytes)))
	}
	return nil
}

// simulate writes the first state at the case's optimum, with noise, and returns the file's path.
func (s *Suite) simulate(c fitcase.Case, points int, step float64) (string, error) {
	const noise = 0.05
	end := float64(points) * step
	args := []string{"solve", c.Model, "--time", fmt.Sprintf("0,%.12g", end), "--at", fmt.Sprintf("%v:%[1]v:%.12g", step, end)}
	for _, r := range c.Starts {
		args = append(args, "--set", fmt.Sprintf("%s=%v", r.Name, c.Expect[r.Name]))
	}
	rows, err := s.execute(nil, s.program(), args...)
	if err != nil {
		return "", err
	}
	var text []byte
	random := rand.New(rand.NewPCG(1, 1))
	for line := range strings.Lines(string(rows)) {
		cells := strings.Split(line, ",")
		if v, err := strconv.ParseFloat(cells[1], 64); err == nil {
			cells[1] = fmt.Sprintf("%.4f", v+noise*random.NormFloat64())
		}
		text = fmt.Appendf(text, "%s,%s\n", cells[0], cells[1])
	}
	return s.scratch("growth.csv"), os.WriteFile(s.scratch("growth.csv"), text, 0o666)
}
