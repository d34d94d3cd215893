package suite

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pnodegen/pnodegen/bench/internal/trial"
)

// Suite is one run of the benchmark.
type Suite struct {
	Dir      string   // the bench folder of the checkout
	Images   string   // where the figures go; empty means docs/img
	Only     []string // the problems to run; empty means all
	GoOnly   bool
	Tiny     bool // implies GoOnly
	Verbose  bool
	Write    bool          // replace the tables in the page
	Limit    time.Duration // of pyPESTO on one problem; 0 means five minutes
	Out, Log io.Writer

	problems []*problem
	built    map[string]bool
	printed  strings.Builder // by the section that is running
}

type section struct {
	name, about string
	run         func(*Suite) error
}

// The sections that the page holds, and those that only developers need.
var (
	onPage = []section{
		{"defaults", "the command with no flags, beside XPPAUT, odeint and numbalsoda", (*Suite).defaults},
		{"events", "1,000 spikes or doses, beside XPPAUT and solve_ivp", (*Suite).events},
		{"large", "large stiff models, beside SciPy's BDF and CVODE", (*Suite).large},
		{"biomodels", "SBML models from BioModels, beside libRoadRunner", (*Suite).biomodels},
		{"fit", "fits of real data, from random starts, and of ten times the data", (*Suite).fit},
		{"sweeps", "many members, beside numbalsoda under prange and diffrax under vmap", (*Suite).sweeps},
		{"members", "the memory of a sweep of up to ten million", (*Suite).sweepMemory},
		{"tolerance", "an error under 1e-9, beside all peers", (*Suite).tolerance},
		{"hard", "stiff and large models, beside probdiffeq", (*Suite).hard},
		{"boundary", "boundary value problems, beside SciPy's solve_bvp", (*Suite).boundary},
		{"fixed", "2^19 steps, beside probdiffeq", (*Suite).fixed},
		{"parallel", "ParaIEKS beside EKS, and threads", (*Suite).parallel},
		{"states", "the full filter from 2 to 64 states, beside its operation count", (*Suite).states},
		{"machine", "the processor and the versions", (*Suite).machine},
	}
	// These are on the page too, but take so long that they run only when named.
	onRequest = []section{
		{"fitrace", "the time to a successful fit, beside SciPy and CasADi", (*Suite).fitRace},
		{"petab", "six PEtab problems, beside pyPESTO with AMICI; up to an hour", (*Suite).petab},
	}
	offPage = []section{
		{"command", "pnodegen solve beside generated code, and writing CSV", (*Suite).command},
		{"growth", "time and memory from 10^6 to 10^7 steps", (*Suite).growth},
		{"peak", "the kernels' share of the peak arithmetic rate", (*Suite).peak},
		{"figures", "redraw the pictures in docs/img", (*Suite).figures},
	}
	sections = slices.Concat(onPage, onRequest, offPage)
)

// Help lists the sections, which go by number or by name.
func Help() string {
	text := "Sections of docs/performance.md, which run by default:\n"
	for i, s := range sections {
		if i == len(onPage) {
			text += "\nOthers:\n"
		}
		text += fmt.Sprintf("  %2d  %-10s %s\n", i+1, s.name, s.about)
	}
	return text
}

func choose(names []string) (chosen []section, err error) {
	if len(names) == 0 {
		return onPage, nil
	}
	for _, name := range names {
		i := slices.IndexFunc(sections, func(s section) bool { return s.name == name })
		if n, err := strconv.Atoi(name); err == nil {
			i = n - 1
		}
		if i < 0 || i >= len(sections) {
			return nil, fmt.Errorf("no section %q; flags come first\n%s", name, Help())
		}
		chosen = append(chosen, sections[i])
	}
	return chosen, nil
}

// Run runs the named sections, or else those of the page. One that fails does not stop the others.
func (s *Suite) Run(names []string) error {
	chosen, err := choose(names)
	if err != nil {
		return err
	}
	if s.Dir, err = filepath.Abs(s.Dir); err != nil {
		return err
	}
	s.GoOnly, s.built = s.GoOnly || s.Tiny, map[string]bool{}
	if s.Write && (s.GoOnly || len(s.Only) > 0) {
		return errors.New("-write needs whole tables, so it does not go with -go, -tiny or -only")
	}
	if err := s.loadProblems(); err != nil {
		return err
	}
	var failures []error
	for _, section := range chosen {
		if err := s.runSection(section); err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", section.name, err))
		}
	}
	return errors.Join(failures...)
}

func (s *Suite) runSection(c section) error {
	began := time.Now()
	defer func() { s.logf("%s took %.0f s", c.name, time.Since(began).Seconds()) }()
	s.printf("\n%s\n", opening(c.name))
	s.printed.Reset()
	if err := c.run(s); err != nil {
		return err
	}
	if s.Write && slices.ContainsFunc(slices.Concat(onPage, onRequest), func(o section) bool { return o.name == c.name }) {
		return rewrite(s.page(), c.name, s.printed.String())
	}
	return nil
}

// sized picks between a value for the real run and one for the tiny run.
func sized[T any](s *Suite, full, tiny T) T {
	if s.Tiny {
		return tiny
	}
	return full
}

func (s *Suite) rule() trial.Rule { return sized(s, trial.Usual, trial.Rule{Runs: 1}) }

func (s *Suite) printf(format string, args ...any) {
	_, _ = fmt.Fprintf(io.MultiWriter(s.Out, &s.printed), format, args...)
}

func (s *Suite) logf(format string, args ...any) {
	_, _ = fmt.Fprintf(s.Log, "bench: "+format+"\n", args...)
}

// scratch returns a path in the folder that git and the go command's patterns ignore.
func (s *Suite) scratch(name string) string { return filepath.Join(s.Dir, "_generated", name) }

// execute runs a program in the bench folder and returns what it prints.
func (s *Suite) execute(in io.Reader, program string, args ...string) ([]byte, error) {
	var complaint bytes.Buffer
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Stdin, cmd.Stderr = s.Dir, in, &complaint
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w\n%s%s", cmd, err, out, bytes.TrimSpace(complaint.Bytes()))
	}
	return out, nil
}
