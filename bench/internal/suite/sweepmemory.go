package suite

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/pnodegen/pnodegen/bench/internal/trial"
)

// sweepMemory runs the Lorenz sweep on ever more members, with its rows and with its summary.
func (s *Suite) sweepMemory() error {
	if err := s.buildProgram(); err != nil {
		return err
	}
	source, err := os.ReadFile(filepath.Join(s.Dir, "problems", "sweeps", "lorenz.ode"))
	if err != nil {
		return err
	}
	st, err := s.stage("sweep-memory", source)
	if err != nil {
		return err
	}
	s.table("Each row is one run of the command.", "Output", "Members", "Seconds", "Peak MB")
	for _, output := range [][]string{{"rows"}, {"summary", "--summary"}} {
		for _, members := range sized(s, []int{100_000, 10_000_000}, []int{100}) {
			args := []string{st.program, "sweep", modelFile, "--vary", "rho~uniform(0,21)", "--members", strconv.Itoa(members), "-o", os.DevNull}
			command, began := trial.Command{Dir: st.dir, Args: slices.Concat(args, output[1:]), Watch: true, Limit: 5 * time.Minute}, time.Now()
			if err := command.Run(); err != nil {
				return err
			}
			s.row(output[0], strconv.Itoa(members), figure(time.Since(began).Seconds()), fmt.Sprintf("%.0f", float64(command.PeakBytes)/1e6))
		}
	}
	return nil
}
