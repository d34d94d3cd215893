package suite

import (
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/bench/internal/trial"
	"github.com/pnodegen/pnodegen/runtime"
)

// TestTiny runs every section of the Go side, which checks its answers. It judges no time.
func TestTiny(t *testing.T) {
	if testing.Short() {
		t.Skip("compiles generated packages")
	}
	var out strings.Builder
	s := Suite{Dir: "../..", Images: t.TempDir(), Only: []string{"logistic", "robertson"}, Tiny: true, Out: &out, Log: io.Discard}
	var names []string
	for _, section := range sections {
		names = append(names, section.name)
	}
	if err := s.Run(names); err != nil {
		t.Fatal(err)
	}
	parts := strings.Split(out.String(), "\n### ")[1:]
	if len(parts) != len(sections) {
		t.Fatalf("%d sections, want %d:\n%s", len(parts), len(sections), &out)
	}
	for _, part := range parts[:6] {
		if !strings.Contains(part, "\n| logistic |") && !strings.Contains(part, "\n| robertson |") {
			t.Errorf("no row for a model in:\n%s", part)
		}
	}
	if images, _ := os.ReadDir(s.Images); len(images) != 3 {
		t.Errorf("drew %v, want three figures", images)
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

func TestVerdicts(t *testing.T) {
	for _, c := range [][2]string{
		{atLeast(123.4, 100), "123x, holds"},
		{atLeast(0.987, 1), "0.987x, **missed**"},
		{atLeast(0, 1), absent},
		{atMost(3.5, 3), "3.50x, **missed**"},
		{atMost(math.NaN(), 3), absent},
		{percentUnder(-0.02, 0.2), "-2.0%, holds"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestUnknownNames(t *testing.T) {
	if err := (&Suite{}).Run([]string{"9"}); err == nil || !strings.Contains(err.Error(), `no section "9"`) {
		t.Errorf("section 9: %v", err)
	}
	if err := (&Suite{Only: []string{"x"}}).Run(nil); err == nil || !strings.Contains(err.Error(), `no problem "x"`) {
		t.Errorf("problem x: %v", err)
	}
}
