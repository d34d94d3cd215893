package ensemble_test

import (
	"cmp"
	"encoding/json"
	"maps"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/compiler/inprocess"
	"github.com/pnodegen/pnodegen/internal/ensemble"
	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
	"github.com/pnodegen/pnodegen/runtime"
)

// only returns the one member of a sweep in which nothing varies, and the states' names.
func only(t testing.TB, text string, opts runtime.Options) (member, []string) {
	t.Helper()
	m, err := dsl.Parse("test.ode", []byte(text))
	modeltest.Must(t, err)
	f, err := inprocess.Vary(m, 0, nil, nil)
	modeltest.Must(t, err)
	job := ensemble.Job{Problem: runtime.Problem(f.Problem), Options: opts, Count: 1, Member: func(int64, []float64, []float64) {}}
	return collect(t, job)[0], f.Model.States
}

// calibration compares bars with the errors that the reference is sure enough to show.
type calibration struct {
	members, rode, inside int
	ratios                []float64
}

func (c *calibration) add(std, err float64) {
	if c.ratios = append(c.ratios, std/err); err <= 3*std {
		c.inside++
	}
}

func (c *calibration) share() float64 { return float64(c.inside) / float64(len(c.ratios)) }

func (c *calibration) median() float64 {
	if len(c.ratios) == 0 {
		return math.NaN()
	}
	return slices.Sorted(slices.Values(c.ratios))[len(c.ratios)/2]
}

// solved is a model with SciPy's rows, as testdata/families.py writes it.
type solved struct {
	Family, Model string
	T, Doubt      []float64
	Y             [][]float64
}

func (s *solved) check(t *testing.T, opts runtime.Options, bars ...*calibration) {
	opts.At = s.T
	m, states := only(t, s.Model, opts)
	if m.Err != nil || m.Warnings != nil {
		t.Errorf("%s\nends with %v and %q", s.Model, m.Err, m.Warnings)
		return
	}
	for _, c := range bars {
		if c.members++; m.InLanes {
			c.rode++
		}
	}
	// The rows miss the peaks of spikes, so this asks for more than is promised.
	for i, peak := range modeltest.Peaks(s.Y) {
		for n, want := range s.Y {
			k := n*len(states) + i
			off := math.Abs(m.mean[k] - want[i])
			if !(off <= runtime.DefaultATol+cmp.Or(opts.RTol, runtime.DefaultRTol)*peak+3*s.Doubt[i] || off <= 3*m.std[k]) || m.mean[k] < 0 && want[i] > 0 && want[i] < 1e-20 && s.Family != "saturating" {
				t.Errorf("%s\n%s(%v) = %v ± %v, want %v", s.Model, states[i], s.T[n], m.mean[k], m.std[k], want[i])
				break
			}
			for _, c := range bars {
				if m.InLanes && off > 3*s.Doubt[i]+1e-13*peak {
					c.add(m.std[k], off)
				}
			}
		}
	}
}

// With -v this prints the table in docs/accuracy.md. PNODEGEN_FAMILIES names a larger file, for a hunt.
func TestRandomFamiliesMatchSciPy(t *testing.T) {
	text, err := os.ReadFile(cmp.Or(os.Getenv("PNODEGEN_FAMILIES"), modeltest.Path("testdata", "families.json")))
	modeltest.Must(t, err)
	var all []solved
	modeltest.Must(t, json.Unmarshal(text, &all))
	for name, opts := range map[string]runtime.Options{"command": {Control: runtime.BestEffort}, "loose": {RTol: 1e-3}} {
		t.Run(name, func(t *testing.T) {
			bars := map[string]*calibration{"all": {}}
			for _, s := range all {
				bars[s.Family] = cmp.Or(bars[s.Family], &calibration{})
				s.check(t, opts, bars[s.Family], bars["all"])
			}
			for _, family := range slices.Sorted(maps.Keys(bars)) {
				c := bars[family]
				t.Logf("| %s | %d of %d | %d | %.1f%% | %.2g |", family, c.rode, c.members, len(c.ratios), 100*c.share(), c.median())
			}
			if c := bars["all"]; c.share() < 0.99 || c.median() < 0.5 || c.median() > 10 || 10*c.rode < 8*c.members {
				t.Error("the error bars are not calibrated, or too few members ride")
			}
		})
	}
}

// The hard cases of the single solver are as right in a sweep, whichever way they go.
func TestHardCases(t *testing.T) {
	var alone []string
	for _, folder := range []string{"cases", "classic", "daily"} {
		for _, path := range modeltest.Glob(t, "testdata/"+folder+"/*.ode") {
			text := modeltest.Read(t, path)
			if strings.Contains(text, "# expect: rows") || strings.Contains(text, "# expect: no crash") || strings.Contains(text, "# flags") {
				continue
			}
			t.Run(path, func(t *testing.T) {
				if !checkExpected(t, text) {
					alone = append(alone, path)
				}
			})
		}
	}
	t.Log("solved alone:", alone)
}

func checkExpected(t *testing.T, text string) (inLanes bool) {
	want := modeltest.Expected(t, text)
	if _, err := dsl.Parse("test.ode", []byte(text)); err != nil && want == nil {
		return false
	}
	m, states := only(t, text, runtime.Options{Control: runtime.BestEffort})
	if (m.Err != nil) != (want == nil) {
		t.Fatalf("it ends with %v at %v, want %v", m.Err, m.mean, want)
	}
	for i, name := range states {
		v, known := want[name]
		if !known {
			continue
		}
		// The expected values have ten digits.
		if off := math.Abs(m.mean[i] - v); m.InLanes && off > 3*m.std[i]+1e-9*math.Abs(v)+1e-14 || m.ErrorRatio > 1 && m.Warnings == nil {
			t.Errorf("%s = %v ± %v at %v of the tolerance, want %v", name, m.mean[i], m.std[i], m.ErrorRatio, v)
		}
	}
	return m.InLanes
}
