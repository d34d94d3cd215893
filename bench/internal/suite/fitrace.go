package suite

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/compiler"
	"github.com/pnodegen/pnodegen/internal/format/datafile"
	"github.com/pnodegen/pnodegen/internal/testkit/fitcase"
	"github.com/pnodegen/pnodegen/symdiff"
)

// The peers get the same starts as we do, and go on until these run out or their time does.
const (
	raceStarts  = 20
	raceSeconds = 10
)

func (s *Suite) fitRace() error {
	cases, err := s.synthetic()
	if err = errors.Join(err, s.buildProgram()); err != nil {
		return err
	}
	s.table("Processor time to a successful fit, in ms, with the failed starts. A ratio is pnodegen's time over that of the peer to its left.",
		"Problem", "pnodegen", "Successes", "SciPy", "Successes", "Ratio", "CasADi", "Successes", "Ratio")
	for _, c := range cases {
		ours, err := s.ourStarts(c, sized(s, raceStarts, 1))
		if err != nil {
			return err
		}
		peers, err := s.peerStarts(c)
		if err != nil {
			return fmt.Errorf("%s: %w", c.Name, err)
		}
		row := []string{c.Name, bounded(milliseconds(ours.toSuccess()), "over ", ours), ours.share()}
		for _, t := range peers {
			ratio := bounded(factor(ours.toSuccess()/t.toSuccess()), "under ", t)
			if ours.Found == 0 {
				ratio = absent
			}
			row = append(row, bounded(milliseconds(t.toSuccess()), "over ", t), t.share(), ratio)
		}
		s.row(row...)
	}
	return nil
}

// bounded marks a figure that rests on no success.
func bounded(cell, mark string, t attempts) string {
	if t.Found == 0 && t.Tried > 0 {
		return mark + cell
	}
	return cell
}

// peerStarts runs SciPy and CasADi side by side, each on one thread.
func (s *Suite) peerStarts(c fitcase.Case) (tallies [2]attempts, err error) {
	dir := s.scratch("stage/" + c.Name)
	if err := writeTask(c, dir); err != nil || s.GoOnly {
		return tallies, err
	}
	if _, err := s.python("-c", ""); err != nil { // installs the peers
		return tallies, err
	}
	var faults [2]error
	var group sync.WaitGroup
	for i, peer := range []string{"scipy", "casadi"} {
		group.Go(func() {
			out, err := s.onOneThread("", "-m", "peers.fitting", peer, dir)
			faults[i] = errors.Join(err, json.Unmarshal(lastLine(out), &tallies[i]))
		})
	}
	group.Wait()
	return tallies, errors.Join(faults[:]...)
}

// onOneThread runs Python with a set of peers, or with the usual ones.
func (s *Suite) onOneThread(peers string, args ...string) ([]byte, error) {
	setting := []string{"PNODEGEN_BENCH_PEERS=" + peers, "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", filepath.Join(s.Dir, "python")}
	return s.execute(nil, "env", append(setting, args...)...)
}

// lastLine passes over what compiled solvers print.
func lastLine(out []byte) []byte {
	line, _, _ := bytes.Cut(out[bytes.LastIndex(out, []byte("\n{"))+1:], []byte("\n"))
	return line
}

// writeTask states a problem for peers/fitting.py. Every row of its data must be complete.
func writeTask(c fitcase.Case, dir string) error {
	m, err := dsl.ParseFile(c.Model)
	if err != nil {
		return err
	}
	task := struct {
		Times, Lower, Upper, Optimum []float64
		Values, Starts               [][]float64
		Columns                      []int
		Within, Seconds              float64
	}{Times: []float64{m.T0}, Within: c.Within, Seconds: raceSeconds}
	var unknowns []symdiff.Slot
	for _, r := range c.Starts {
		slot, err := m.Resolve(r.Name)
		if err != nil {
			return err
		}
		unknowns, task.Optimum = append(unknowns, slot), append(task.Optimum, c.Expect[r.Name])
		task.Lower, task.Upper = append(task.Lower, r.Lower), append(task.Upper, r.Upper)
	}
	for n := range raceStarts {
		task.Starts = append(task.Starts, c.Start(n))
	}
	data, err := datafile.Options{Outputs: m.Columns()}.Read(c.Data)
	if err != nil {
		return err
	}
	for _, p := range data.Experiments[0].Points {
		if p.T != task.Times[len(task.Times)-1] {
			task.Times, task.Values = append(task.Times, p.T), append(task.Values, nil)
		}
		last := len(task.Values) - 1
		if task.Values[last] = append(task.Values[last], p.Value); last == 0 {
			task.Columns = append(task.Columns, p.Output)
		}
	}
	var values []float64
	for _, p := range m.Params {
		values = append(values, p.Value)
	}
	module, err := pythonFamily(compiler.Family(m, values, unknowns))
	text, fault := json.Marshal(task)
	return errors.Join(err, fault, os.MkdirAll(dir, 0o777),
		os.WriteFile(filepath.Join(dir, "model.py"), []byte(module), 0o666), os.WriteFile(filepath.Join(dir, "task.json"), text, 0o666))
}

// pythonFamily prints a model's start, and a field whose y holds the states and then the parameters.
func pythonFamily(m *dsl.Model) (string, error) {
	var start string
	var fields []*symdiff.Node
	for _, state := range m.States {
		start, fields = start+pythonFloat(state.Init.Value)+", ", append(fields, state.Field)
	}
	field, err := pythonFunction(m, "field", true, fields...)
	return fmt.Sprintf("from math import cos, cosh, exp, expm1, sin, tanh\n\nSTART = [%s]\n%s", start, field), err
}
