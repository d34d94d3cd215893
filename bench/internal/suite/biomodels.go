package suite

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pnodegen/pnodegen"
	"github.com/pnodegen/pnodegen/bench/internal/trial"
	"github.com/pnodegen/pnodegen/runtime"
)

// bioEnd is the end of the span, which has a row at each whole time. It is also in peers/biomodels.py.
const bioEnd = 100

// bioRace is what was measured on one model, in seconds.
type bioRace struct {
	name           string
	states         int
	load, simulate float64 // by libRoadRunner
	command, again float64
}

func (s *Suite) biomodels() error {
	archive := filepath.Join(s.Dir, "../../shared/sbml/biomodels.tar.xz")
	if _, err := os.Stat(archive); err != nil {
		s.printf("\nThis section needs the BioModels in ../shared/sbml.\n")
		return nil
	}
	if err := s.buildProgram(); err != nil {
		return err
	}
	if _, err := s.execute(nil, "tar", "-C", s.scratch(""), "-xf", archive); err != nil {
		return err
	}
	files, err := filepath.Glob(s.scratch("biomodels/*.xml"))
	if err != nil {
		return err
	}
	files = files[:min(len(files), sized(s, len(files), 1))]
	peers, err := s.timings("peers.biomodels", files...)
	if err != nil {
		return err
	}
	var races []bioRace
	for _, file := range files {
		r := bioRace{name: strings.TrimLeft(strings.TrimSuffix(filepath.Base(file), ".xml"), "BIOMD0")}
		if load := peers[filepath.Base(file)+" load"]; load != nil {
			r.load, r.simulate = load[0].Seconds, peers[filepath.Base(file)+" simulate"][0].Seconds
		} else if !s.GoOnly {
			continue
		}
		if err := s.raceBioModel(file, &r); err != nil {
			return fmt.Errorf("%s: %w", r.name, err)
		}
		if races = append(races, r); s.Verbose {
			s.logf("%+v", r)
		}
	}
	help := &trial.Command{Dir: s.Dir, Args: []string{s.program(), "--help"}}
	if err := s.rule().Repeat(help.Run); err != nil {
		return err
	}
	s.bioTable(races, help.Seconds)
	return nil
}

func (s *Suite) raceBioModel(file string, r *bioRace) error {
	rule := sized(s, trial.Rule{Runs: 3, Seconds: 0.1}, trial.Rule{Runs: 1})
	command := &trial.Command{Dir: s.scratch(""), Args: []string{
		s.program(), "solve", file, "--time", fmt.Sprint("0,", bioEnd), "--at", fmt.Sprint("0:1:", bioEnd),
	}}
	if err := rule.Repeat(command.Run); err != nil {
		return err
	}
	text, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	p, err := pnodegen.Compile(string(text))
	if err != nil {
		return err
	}
	p.T1, r.states, r.command, r.again = bioEnd, len(p.States()), command.Seconds, math.Inf(1)
	opts := runtime.Options{Threads: 1}
	for t := range bioEnd + 1 {
		opts.At = append(opts.At, float64(t))
	}
	return rule.Repeat(func() error {
		began := time.Now()
		_, err := p.Solve(context.Background(), opts)
		r.again = min(r.again, time.Since(began).Seconds())
		return err
	})
}

func (s *Suite) bioTable(races []bioRace, start float64) {
	s.table(fmt.Sprintf("%d models. `pnodegen --help` takes %s ms. A ratio is pnodegen's time over libRoadRunner's, on one model.", len(races), milliseconds(start)),
		"pnodegen", "Median ms", "libRoadRunner", "Median ms", "Median ratio", "Upper quartile", "Worst", "On model", "Its states")
	for _, c := range []struct {
		ours, theirs string
		our, their   func(bioRace) float64
	}{
		{"The whole command", "Load and simulate", func(r bioRace) float64 { return r.command }, func(r bioRace) float64 { return r.load + r.simulate }},
		{"A repeated solve", "Simulate", func(r bioRace) float64 { return r.again }, func(r bioRace) float64 { return r.simulate }},
	} {
		// at returns the race at that share of the way up a figure, and the figure.
		at := func(share float64, of func(bioRace) float64) (bioRace, float64) {
			slices.SortFunc(races, func(a, b bioRace) int { return cmp.Compare(of(a), of(b)) })
			r := races[int(math.Ceil(share*float64(len(races)-1)))]
			return r, of(r)
		}
		ratio := func(r bioRace) float64 { return c.our(r) / c.their(r) }
		_, ours := at(0.5, c.our)
		_, theirs := at(0.5, c.their)
		_, middle := at(0.5, ratio)
		_, upper := at(0.75, ratio)
		r, worst := at(1, ratio)
		s.row(c.ours, milliseconds(ours), c.theirs, milliseconds(theirs), factor(middle), factor(upper), factor(worst), r.name, strconv.Itoa(r.states))
	}
}
