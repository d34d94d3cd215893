package suite

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/pnodegen/pnodegen/bench/internal/trial"
	"github.com/pnodegen/pnodegen/internal/fit"
	"github.com/pnodegen/pnodegen/internal/format/petab"
)

// petabProblems are of the collection of Schmiester et al. (2021), which is not ours to ship.
var petabProblems = []string{"Boehm", "Crauste", "Elowitz", "Fujita", "Sneyd", "Zheng"}

// A fit has arrived if its nll is at most this far above the listed one.
const petabMargin = 0.1

func (s *Suite) petab() error {
	listed, err := os.ReadFile(filepath.Join(s.sharedFits(), "petab.csv"))
	if s.Tiny || err != nil {
		s.printf("\nThis section needs the PEtab problems in ../shared/fit, and has no tiny form.\n")
		return nil
	}
	if err := s.buildProgram(); err != nil {
		return err
	}
	if _, err := s.execute(nil, "tar", "-C", s.scratch(""), "-xf", filepath.Join(s.sharedFits(), "petab.tar.xz")); err != nil {
		return err
	}
	limit := cmp.Or(s.Limit, 5*time.Minute)
	s.table(fmt.Sprintf("PEtab problems from random starts, with a limit of %v. Times are in s. An nll in bold is within %v of the listed one, or below it.", limit, petabMargin),
		"Problem", "Unknowns", "Listed nll", "pnodegen", "Starts", "Wall", "CPU", "pyPESTO", "Starts", "CPU", "Compiling")
	for _, name := range petabProblems {
		for _, row := range strings.Fields(string(listed)) {
			path, nll, _ := strings.Cut(row, ",")
			if !s.wants(name) || !strings.HasPrefix(filepath.Base(path), name+"_") {
				continue
			}
			want, err := strconv.ParseFloat(nll, 64)
			ours, ourErr := s.ourPEtab(s.scratch(path), want, limit)
			theirs, theirErr := s.pyPESTO(name, s.scratch(path), want, limit)
			if err := errors.Join(err, ourErr, theirErr); err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			s.row(append(append([]string{name}, ours...), theirs...)...)
		}
	}
	return nil
}

func arrival(nll, want float64) string {
	if nll <= want+petabMargin {
		return fmt.Sprintf("**%.2f**", nll)
	}
	return fmt.Sprintf("%.5g", nll)
}

// ourPEtab runs the command at its defaults. The nominal values are the answer, so it sets random ones.
func (s *Suite) ourPEtab(path string, want float64, limit time.Duration) ([]string, error) {
	p, err := petab.Options{}.Read(context.Background(), path)
	if err != nil {
		return nil, err
	}
	args, random := []string{"fit", path, "-q"}, rand.New(rand.NewPCG(1, 1))
	for _, u := range p.Unknowns {
		share := random.Float64()
		v := u.Lower + share*(u.Upper-u.Lower)
		if u.Scale == fit.Log {
			v = u.Lower * math.Pow(u.Upper/u.Lower, share)
		}
		args = append(args, "--set", fmt.Sprintf("%s=%v", u.Name, v))
	}
	command, began := trial.Command{Limit: limit}, time.Now()
	r, err := s.runFit(&command, args...)
	cells := []string{strconv.Itoa(len(p.Unknowns)), fmt.Sprintf("%.2f", want), arrival(r.NLL, want), strconv.Itoa(r.Starts),
		figure(time.Since(began).Seconds()), figure(command.Seconds)}
	if r.Version == 0 {
		cells[2], cells[3] = "no answer", absent
	}
	return cells, err
}

// pyPESTO is told the goal, and stops there. Its model is compiled anew.
func (s *Suite) pyPESTO(name, path string, want float64, limit time.Duration) ([]string, error) {
	if s.GoOnly {
		return []string{absent, absent, absent, absent}, nil
	}
	folder := s.scratch("amici/" + name)
	if err := os.RemoveAll(folder); err != nil {
		return nil, err
	}
	out, err := s.execute(nil, "env", "PNODEGEN_BENCH_PEERS=pypesto", "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", filepath.Join(s.Dir, "python"),
		"-m", "peers.with_pypesto", path, fmt.Sprint(want+petabMargin), fmt.Sprint(limit.Seconds()), folder)
	if err != nil {
		return nil, err
	}
	var r struct {
		NLL, Seconds, Compiling float64
		Starts                  int
	}
	err = json.Unmarshal(lastLine(out), &r)
	return []string{arrival(r.NLL, want), strconv.Itoa(r.Starts), figure(r.Seconds), figure(r.Compiling)}, err
}
