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
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/pnodegen/pnodegen/bench/internal/trial"
	"github.com/pnodegen/pnodegen/internal/fit"
	"github.com/pnodegen/pnodegen/internal/format/petab"
)

// petabProblems are of the collection of Schmiester et al. (2021), which is not ours to ship.
var petabProblems = []string{"Boehm", "Crauste", "Elowitz", "Fujita", "Sneyd", "Zheng"}

// A fit has arrived if its nll is at most this far above the listed one.
const petabMargin = 0.1

const petabLimit = 5 * time.Minute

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
	limit := cmp.Or(s.Limit, petabLimit)
	s.table(fmt.Sprintf("PEtab problems from random starts. Times are in s, with limits of %v for pnodegen and %v for pyPESTO. "+
		"An nll in bold is within %v of the listed one, or below it.", petabLimit.Seconds(), limit.Seconds(), petabMargin),
		"Problem", "Unknowns", "Listed nll", "pnodegen", "Starts", "Wall", "CPU", "pyPESTO", "Starts", "CPU", "Compiling")
	races, err := s.ourPEtabs(string(listed))
	if err == nil && !s.GoOnly {
		_, err = s.onOneThread("pypesto", "-c", "") // installs it
	}
	if err != nil {
		return err
	}
	// Each of these takes one core.
	faults, cores := make([]error, len(races)), make(chan bool, runtime.GOMAXPROCS(0))
	var group sync.WaitGroup
	for i, r := range races {
		cores <- true
		group.Go(func() { races[i].theirs, faults[i] = s.pyPESTO(r, limit); <-cores })
	}
	group.Wait()
	for _, r := range races {
		s.row(slices.Concat([]string{r.name}, r.ours, r.theirs)...)
	}
	return errors.Join(faults...)
}

type petabRace struct {
	name, path   string
	listed       float64
	ours, theirs []string
}

func (s *Suite) ourPEtabs(list string) (races []petabRace, err error) {
	for _, row := range strings.Fields(list) {
		path, nll, _ := strings.Cut(row, ",")
		r := petabRace{path: s.scratch(path)}
		if r.name, _, _ = strings.Cut(filepath.Base(path), "_"); !slices.Contains(petabProblems, r.name) || !s.wants(r.name) {
			continue
		}
		if r.listed, err = strconv.ParseFloat(nll, 64); err == nil {
			r.ours, err = s.ourPEtab(r.path, r.listed)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", r.name, err)
		}
		s.logf("%s: %q", r.name, r.ours)
		races = append(races, r)
	}
	return races, nil
}

func arrival(nll, want float64) string {
	if nll <= want+petabMargin {
		return fmt.Sprintf("**%.2f**", nll)
	}
	return fmt.Sprintf("%.5g", nll)
}

// ourPEtab runs the command at its defaults. The nominal values are the answer, so it sets random ones.
func (s *Suite) ourPEtab(path string, want float64) ([]string, error) {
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
	command, began := trial.Command{Limit: petabLimit}, time.Now()
	r, err := s.runFit(&command, args...)
	cells := []string{strconv.Itoa(len(p.Unknowns)), fmt.Sprintf("%.2f", want), arrival(r.NLL, want), strconv.Itoa(r.Starts),
		figure(time.Since(began).Seconds()), figure(command.Seconds)}
	if r.Version == 0 {
		cells[2], cells[3] = "no answer", absent
	}
	return cells, err
}

// pyPESTO is told the goal, and stops there. Its model is compiled anew.
func (s *Suite) pyPESTO(race petabRace, limit time.Duration) ([]string, error) {
	if s.GoOnly {
		return []string{absent, absent, absent, absent}, nil
	}
	folder := s.scratch("amici/" + race.name)
	if err := os.RemoveAll(folder); err != nil {
		return nil, err
	}
	out, err := s.onOneThread("pypesto", "-m", "peers.with_pypesto", race.path, fmt.Sprint(race.listed+petabMargin), fmt.Sprint(limit.Seconds()), folder)
	if err != nil {
		return nil, err
	}
	var r struct {
		NLL, Seconds, Compiling float64
		Starts                  int
	}
	err = json.Unmarshal(lastLine(out), &r)
	return []string{arrival(r.NLL, race.listed), strconv.Itoa(r.Starts), figure(r.Seconds), figure(r.Compiling)}, err
}
