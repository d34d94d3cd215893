package suite

import (
	"bytes"
	"errors"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/pnodegen/pnodegen/bench/internal/trial"
	"github.com/pnodegen/pnodegen/dsl"
)

// The files of a stage. They are also named in peers/defaults.py and peers/events.py.
const modelFile, ourRows, xppautRows = "model.ode", "pnodegen.csv", "output.dat"

func (s *Suite) defaults() error {
	if err := s.buildCommand(); err != nil {
		return err
	}
	return errors.Join(s.examples(), s.bursters(), s.offGrid(), s.memory())
}

// buildCommand readies both sides of a race with XPPAUT.
func (s *Suite) buildCommand() error {
	if _, err := exec.LookPath("xppaut"); err != nil {
		return errors.New("this section needs xppaut, with its examples")
	}
	return s.buildProgram()
}

func (s *Suite) buildProgram() error {
	// The tag leaves cgo out, as the README's command to install does.
	_, err := s.execute(nil, "go", "build", "-buildvcs=false", "-tags=netgo", "-o", s.program(), "../cmd/pnodegen")
	return err
}

func (s *Suite) program() string { return s.scratch("pnodegen.exe") }

// commandRule is the rule for whole commands, whose processor time varies little.
func (s *Suite) commandRule() trial.Rule { return trial.Rule{Runs: sized(s, 3, 1)} }

// stage is a folder that holds one model, and the rows that commands write for it.
type stage struct {
	dir, program string
	source       []byte
	model        *dsl.Model
}

// stage empties the folder of any earlier one of that name.
func (s *Suite) stage(name string, source []byte) (st *stage, err error) {
	st = &stage{dir: s.scratch("stage/" + name), program: s.program(), source: source}
	if st.model, err = dsl.Parse(modelFile, source); err != nil {
		return nil, err
	}
	if err := errors.Join(os.RemoveAll(st.dir), os.MkdirAll(st.dir, 0o777)); err != nil {
		return nil, err
	}
	return st, os.WriteFile(filepath.Join(st.dir, modelFile), source, 0o666)
}

func (st *stage) solve(output string, flags ...string) *trial.Command {
	return &trial.Command{Dir: st.dir, Args: append([]string{st.program, "solve", modelFile, "-o", output}, flags...)}
}

func (st *stage) xppaut() *trial.Command {
	return &trial.Command{Dir: st.dir, Args: []string{"xppaut", modelFile, "-silent"}}
}

// besideXPPAUT returns the cells of both commands' times and their ratio. It leaves their rows and
// the model for Python.
func (s *Suite) besideXPPAUT(st *stage) (ours *trial.Command, cells []string, err error) {
	ours, xppaut := st.solve(ourRows), st.xppaut()
	if err := s.commandRule().Repeat(ours.Run, xppaut.Run); err != nil {
		return nil, nil, err
	}
	if !st.xppautFinished() {
		return nil, nil, errors.New("XPPAUT stopped early:\n" + xppaut.Printed)
	}
	module, err := pythonModule(st.model)
	if err != nil {
		return nil, nil, err
	}
	cells = []string{noted(milliseconds(ours.Seconds), ours), milliseconds(xppaut.Seconds), factor(ours.Seconds / xppaut.Seconds)}
	return ours, cells, os.WriteFile(filepath.Join(st.dir, "model.py"), []byte(module), 0o666)
}

// xppautFinished reports whether XPPAUT's rows cover the span. It exits with 0 either way.
func (st *stage) xppautFinished() bool {
	text, _ := os.ReadFile(filepath.Join(st.dir, xppautRows))
	return covers(st.model, text)
}

// covers goes by the count of rows or by the last time, since a file may drop the column of times
// or the rows of a transient.
func covers(m *dsl.Model, text []byte) bool {
	rows := bytes.Split(bytes.TrimSpace(text), []byte("\n"))
	first, _, _ := bytes.Cut(rows[len(rows)-1], []byte(" "))
	end, err := strconv.ParseFloat(string(first), 64)
	return err == nil && (float64(len(rows)) >= (m.T1-m.T0)/m.RowStep || math.Abs(m.T1-end) <= math.Abs(m.RowStep))
}

// warned reports whether a solve warned of its answer. Warnings about the text of a model start
// with its name.
func warned(c *trial.Command) bool { return strings.Contains(c.Printed, "pnodegen: warning:") }

// noted marks a cell if the solve warned.
func noted(cell string, c *trial.Command) string {
	if warned(c) {
		return cell + ", warned"
	}
	return cell
}
