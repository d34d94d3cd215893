package suite

import (
	"io"
	"math"
	"os"
	"path/filepath"
	goruntime "runtime"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/bench/internal/trial"
	"github.com/pnodegen/pnodegen/internal/testkit/slow"
	"github.com/pnodegen/pnodegen/internal/testkit/xpptest"
	"github.com/pnodegen/pnodegen/runtime"
)

// TestTiny runs every section of the Go side, which checks its answers. It judges no time.
func TestTiny(t *testing.T) {
	slow.Only(t)
	wants := map[string]string{
		"petab": "", "biomodels": "", "fit": "\n| pendulum | 1 | 1 of 1 |", "fitrace": "\n| pendulum |",
		"defaults": "\n| hindmarsh-rose | 3 |", "hard": "\n| robertson |", "machine": goruntime.Version(),
		"members": "\n| summary | 100 |",
		"sweeps":  "\n| robertson | 101 |",
		"large":   "\n| herd | 1500 |",
		"peak":    "", "figures": "img/iterations.png", "parallel": "\n| 257 |", "boundary": "\n| duffing |", "events": "\n| doses | 9 |",
		"states": "\n| 10 | 80000 |",
	}
	for _, section := range sections {
		t.Run(section.name, func(t *testing.T) {
			if section.name == "defaults" || section.name == "events" {
				xpptest.Examples(t)
			}
			var out strings.Builder
			s := Suite{Dir: "../..", Images: t.TempDir(), Tiny: true, Out: &out, Log: io.Discard,
				Only: []string{examplesName, "hindmarsh-rose", "doses", "herd", "pendulum", "fitzhugh_nagumo", "logistic", "robertson", "duffing"}}
			if err := s.Run([]string{section.name}); err != nil {
				t.Fatal(err)
			}
			want, special := wants[section.name]
			if !special {
				want = "\n| logistic |"
			}
			if !strings.Contains(out.String(), want) {
				t.Errorf("no %q in:\n%s", want, &out)
			}
			if images, _ := os.ReadDir(s.Images); section.name == "figures" && len(images) != 3 {
				t.Errorf("drew %v, want three figures", images)
			}
		})
	}
}

func TestConfirmTightens(t *testing.T) {
	s, p := Suite{}, &problem{hard: true}
	// The error is the tolerance, and the goal 1e-6. A want of 0 is a failure.
	for rtol, want := range map[float64]float64{9e-7: 9e-7, 2e-6: 2e-6 / math.Sqrt(10), 2e-5: 0} {
		c := setting{opts: runtime.Options{RTol: rtol, ATol: rtol}}
		err := s.confirm(p, &c, func() ([]trial.Result, error) { return []trial.Result{{Error: c.opts.RTol}}, nil })
		if (err != nil) != (want == 0) || err == nil && (math.Abs(c.Error/want-1) > 1e-12 || c.opts.ATol != c.Error) {
			t.Errorf("from %g: %v, %v; want a tolerance of %g", rtol, c, err, want)
		}
	}
}

// TestReferences fails if a model file and its reference solution drift apart.
func TestReferences(t *testing.T) {
	s := Suite{Dir: filepath.Join("..", "..")}
	if err := s.loadProblems(); err != nil {
		t.Fatal(err)
	}
	for _, p := range s.problems {
		solve, err := live(p.model, 4)
		if err != nil {
			t.Fatal(err)
		}
		r, err := p.timeLive(solve, runtime.Options{RTol: 1e-4, ATol: 1e-10, At: p.times()}, trial.Rule{Runs: 1})
		if err != nil || r.Error > 1e-2 {
			t.Errorf("%s: error %g, %v", p.name, r.Error, err)
		}
	}
}

func TestCells(t *testing.T) {
	for _, c := range [][2]string{
		{factor(123.4), "123x"},
		{factor(0.987), "0.987x"},
		{factor(0), absent},
		{factor(math.NaN()), absent},
		{milliseconds(0.0035), "3.50"},
		{percent(-0.02), "-2.0%"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestUnknownNames(t *testing.T) {
	if err := (&Suite{}).Run([]string{"99"}); err == nil || !strings.Contains(err.Error(), `no section "99"`) {
		t.Errorf("section 99: %v", err)
	}
	if err := (&Suite{Only: []string{"x"}}).Run(nil); err == nil || !strings.Contains(err.Error(), `no problem "x"`) {
		t.Errorf("problem x: %v", err)
	}
}
