package events_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
	"github.com/pnodegen/pnodegen/runtime"
)

// v' = exp(v) takes 1 - exp(-top) to get from 0 to the top, and is then far too quick for the digits of t.
func TestASpikeThatBlowsUpIsReset(t *testing.T) {
	for _, top := range []float64{20, 33, 40, 110} {
		model := fmt.Sprintf("v' = exp(v)\nwhen v > %v do v = 0\ninit v = 0\ntime 0 to 5.5", top)
		for _, way := range []string{"command", "library"} {
			sol := modeltest.Solve(t, modeltest.Problem(t, model, 0), ways[way])
			end := sol.Mean[len(sol.T)-1]
			if len(sol.Events) != 5 || math.Abs(end[0]-math.Ln2) > 1e-6 || sol.Warnings != nil {
				t.Fatalf("top %v, %s: %d events, ends at %v; warnings %q", top, way, len(sol.Events), end, sol.Warnings)
			}
			for k, e := range sol.Events {
				if off := e.T + float64(k+1)*math.Expm1(-top); !(math.Abs(off) <= 3*e.Std) {
					t.Errorf("top %v, %s: event %d is off by %g ± %g", top, way, k, off, e.Std)
				}
			}
		}
	}
}

func TestEventsAreNeitherLostNorMadeUp(t *testing.T) {
	for name, c := range map[string]struct {
		model string
		want  int
	}{
		"at rest on the threshold": {"v' = 1 - v\nwhen v >= 1 do v = 0\ninit v = 0\ntime 0 to 200", 0},
		"the last of many cells":   {"v' = -v\nwhen v < 1 do v = 1e12\ninit v = 1e12\ntime 0 to 100", 3},
		"a ratio of what fades":    {"x' = -2*x\ny' = -y\nwhen x < 1e-14*y do x = y\ninit x = 1, y = 1\ntime 0 to 70", 2},
		"at rest on 0":             {"v' = -v\nwhen v <= 0 do v = 1\ninit v = 1\ntime 0 to 200", 0},
		"a stiff kink at rest":     {"f = y/2 - 5000*x\nx' = max(f, 0) + min(f, 0)\ny' = -f\nwhen x < 0, persistent do x = 0\ninit x = 1, y = 0\ntime 0 to 2", 0},
		"barely above it":          {"v' = 1.0000001 - v\nwhen v >= 1 do v = 0\ninit v = 0\ntime 0 to 20", 1},
		"pushed on from rest":      {"v' = 1 - v + (t > 100)\nwhen v >= 1 do v = 0\ninit v = 0\ntime 0 to 101", 2},
		"a stiff state follows":    {"v' = 1.5 - v\ns' = -s\nc' = 1e5*(s - c)\nwhen v > 1 do v = 0, s = s + 1\ninit v = 0, s = 0, c = 0\ntime 0 to 220", 200},
		"the spikes of a burst": {"n' = 0\nwhen (t > 1)*(t < 2) + (t > 1000)*(sin(t^2/100) > 0)*(t < 1002) + (t > 1002) > 0.5 do n = n + 1\n" +
			"init n = 0\ntime 0 to 2000", 8},
	} {
		if sol := modeltest.Solve(t, modeltest.Problem(t, c.model, 0), ways["command"]); len(sol.Events) != c.want || sol.Warnings != nil {
			t.Errorf("%s: %d events, want %d; warnings %q", name, len(sol.Events), c.want, sol.Warnings)
		}
	}
}

func TestARowAtAPulseHoldsTheValuesAfterIt(t *testing.T) {
	p := modeltest.Problem(t, "n' = 0\nnext' = 0\nwhen t >= next do n = n + 1, next = next + 12\ninit n = 0, next = 12\ntime 0 to 48", 0)
	opts := ways["command"]
	opts.At = []float64{0, 12, 24, 36, 48}
	for n, row := range modeltest.Solve(t, p, opts).Mean {
		if row[0] != float64(n) {
			t.Errorf("%v pulses by t = %v", row[0], opts.At[n])
		}
	}
}

// Cell j fires every log(1 + 1/(0.5 + j/100)), and the next event always comes within a step.
func TestANetworkWhoseEventsNeverPause(t *testing.T) {
	const cells, end = 40, 20.0
	model := fmt.Sprintf("v[1..%d]'=1.5+[j]/100-v[j]\nglobal 1 v[1..%[1]d]-1 {v[j]=0}\n@ total=%v\ndone", cells, end)
	sol := modeltest.Solve(t, modeltest.Problem(t, model, 0), ways["command"])
	for n, time := range sol.T {
		for j := range cells {
			drive := 1.5 + float64(j+1)/100
			period := math.Log(drive / (drive - 1))
			since := math.Mod(time, period)
			if off := math.Abs(sol.Mean[n][j] + drive*math.Expm1(-since)); min(since, period-since) > 1e-7 && !(off < 1e-6 && off <= 5*sol.Std[n][j]) {
				t.Fatalf("at %v, cell %d is off by %g ± %g", time, j, off, sol.Std[n][j])
			}
		}
	}
}

func TestAFailureInTheRushIntoAnEventSaysSo(t *testing.T) {
	p := modeltest.Problem(t, "v' = exp(v)\nwhen v > 40 do v = 0\ninit v = 0\ntime 0 to 5.5", 0)
	for _, way := range []string{"grid", "filter"} {
		if _, err := runtime.Solve[[]float64](t.Context(), p, ways[way]); err == nil || !strings.Contains(err.Error(), "rushes into an event") {
			t.Errorf("%s: %v", way, err)
		}
	}
}
