package suite

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	goruntime "runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pnodegen/pnodegen/bench/internal/trial"
)

// Suite is one run of the benchmark.
type Suite struct {
	Dir       string   // the bench folder of the checkout
	Yardstick string   // the folder of the C++ prototype; may be empty
	Images    string   // where the figures go; empty means docs/img
	Only      []string // the problems to run; empty means all
	GoOnly    bool
	Tiny      bool // implies GoOnly
	Verbose   bool
	Out, Log  io.Writer

	problems []*problem
	built    map[string]bool
}

type section struct {
	name, about string
	run         func(*Suite) error
}

var sections = []section{
	{"fixed", "2^19 steps, against probdiffeq and the yardstick", (*Suite).fixed},
	{"tolerance", "an error under 1e-9, against all peers", (*Suite).tolerance},
	{"hard", "stiff and large models, against probdiffeq", (*Suite).hard},
	{"parallel", "ParaIEKS against EKS, threads and the serial share", (*Suite).parallel},
	{"command", "pnodegen solve against generated code, and writing CSV", (*Suite).command},
	{"growth", "time and memory from 10^6 to 10^7 steps", (*Suite).growth},
	{"peak", "the kernels' share of the peak arithmetic rate", (*Suite).peak},
	{"figures", "redraw the paper's experiments", (*Suite).figures},
}

// Help lists the sections, which go by number or by name.
func Help() string {
	var text string
	for i, s := range sections {
		text += fmt.Sprintf("  %d  %-10s %s\n", i+1, s.name, s.about)
	}
	return text
}

// Run runs the named sections, or else all but the figures.
func (s *Suite) Run(names []string) (err error) {
	var chosen []section
	for _, name := range names {
		i := slices.IndexFunc(sections, func(s section) bool { return s.name == name })
		if n, err := strconv.Atoi(name); err == nil {
			i = n - 1
		}
		if i < 0 || i >= len(sections) {
			return fmt.Errorf("no section %q; flags come first, then any of\n%s", name, Help())
		}
		chosen = append(chosen, sections[i])
	}
	if chosen == nil {
		chosen = sections[:len(sections)-1]
	}
	if s.Dir, err = filepath.Abs(s.Dir); err != nil {
		return err
	}
	s.GoOnly, s.built = s.GoOnly || s.Tiny, map[string]bool{}
	if err := s.loadProblems(); err != nil {
		return err
	}
	s.printf("%s, %d threads, %s/%s, %s.\n", processor(), goruntime.GOMAXPROCS(0), goruntime.GOOS, goruntime.GOARCH, goruntime.Version())
	for _, section := range chosen {
		began := time.Now()
		if err := section.run(s); err != nil {
			return fmt.Errorf("%s: %w", section.name, err)
		}
		s.logf("%s took %.0f s", section.name, time.Since(began).Seconds())
	}
	return s.printVersions()
}

func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo")
	field := func(name string) string {
		_, rest, _ := strings.Cut(string(info), "\n"+name+"\t")
		_, rest, _ = strings.Cut(rest, ": ")
		value, _, _ := strings.Cut(rest, "\n")
		return cmp.Or(value, "unknown")
	}
	return fmt.Sprintf("Processor: %s (family %s, model %s)", field("model name"), field("cpu family"), field("model"))
}

// sized picks between a value for the real run and one for the tiny run.
func sized[T any](s *Suite, full, tiny T) T {
	if s.Tiny {
		return tiny
	}
	return full
}

func (s *Suite) rule() trial.Rule { return sized(s, trial.Usual, trial.Rule{Runs: 1}) }

func (s *Suite) printf(format string, args ...any) { _, _ = fmt.Fprintf(s.Out, format, args...) }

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
