package tolerance_test

import (
	"errors"
	"fmt"
	"math"
	goruntime "runtime"
	"slices"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
	"github.com/pnodegen/pnodegen/runtime"
)

// Lorenz's x from (1, 1, 1) at t = 10, 20, ..., 100, by a Taylor series of degree 60 in 80 digits.
var lorenzX = []float64{
	-4.90268754113, 13.7931995951, 7.39498547476, 2.3674140775, 9.82658328599,
	12.7759661612, -9.30185537721, 2.88457181583, 4.9180559467, -13.8804072139,
}

func TestBarsCoverChaos(t *testing.T) {
	p := problem(t, modeltest.Read(t, "testdata/daily/long-chaos.ode"))
	for _, opts := range []runtime.Options{asCommand, {Control: runtime.BestEffort, RTol: 1e-3}} {
		opts.At = []float64{10, 20, 30, 40, 50, 60, 70, 80, 90, 100}
		sol := modeltest.Solve(t, p, opts)
		var from float64
		if _, err := fmt.Sscanf(strings.Join(sol.Warnings, ""), "the tolerance is not held from t = %g", &from); err != nil || from < 20 || from > 40 {
			t.Errorf("the warnings are %q", sol.Warnings)
		}
		for n, want := range lorenzX {
			off, std := math.Abs(sol.Mean[n][0]-want), sol.Std[n][0]
			if !(off <= 3*std) || sol.T[n] < from && max(off, std) > 20*max(opts.RTol, runtime.DefaultRTol) || std > 60 {
				t.Errorf("x(%v) = %v ± %v, want %v", sol.T[n], sol.Mean[n][0], std, want)
			}
		}
		// Finding out that the tolerance is out of reach costs no long solves.
		if sol.ErrorRatio <= 1 || sol.Steps > 20_000 {
			t.Errorf("%d steps, and an error of %v tolerances", sol.Steps, sol.ErrorRatio)
		}
	}
}

// In a jump of this oscillator, a few roundings of the time outweigh the tolerance.
func TestAMissBetweenTheRowsIsOnlyAWarning(t *testing.T) {
	p := problem(t, modeltest.Read(t, "testdata/classic/very-stiff-vdp.ode"))
	opts := runtime.Options{RTol: 1e-9, At: []float64{2}}
	sol := modeltest.Solve(t, p, opts)
	if !strings.Contains(strings.Join(sol.Warnings, ""), "not all the way between them") || sol.ErrorRatio > 1 {
		t.Errorf("an error of %v tolerances, and the warnings %q", sol.ErrorRatio, sol.Warnings)
	}
	// From the Test Set for IVP Solvers (Mazzia and Magherini).
	if x := sol.Mean[0][0]; math.Abs(x-1.706167732170483) > 3e-9 {
		t.Errorf("x(2) = %v", x)
	}
	for _, at := range [][]float64{nil, {0.807087, 2}} {
		opts.At = at
		if _, err := runtime.Solve[[]float64](t.Context(), p, opts); !errors.Is(err, runtime.ErrUnreachable) {
			t.Errorf("with rows in the jump, at %v: %v", at, err)
		}
	}
}

func TestThinnedRowsKeepEverySpike(t *testing.T) {
	p, opts := problem(t, modeltest.Read(t, "testdata/daily/bursts.ode")), asCommand
	p.T1 = 3000
	all := modeltest.Solve(t, p, opts)
	opts.MaxRows = 3000
	few := modeltest.Solve(t, p, opts)
	if len(few.T) > opts.MaxRows || len(few.T)+few.OmittedRows != len(all.T) || few.T[0] != p.T0 || few.T[len(few.T)-1] != p.T1 || few.Warnings != nil {
		t.Fatalf("%d of %d rows, with %d left out, and the warnings %q", len(few.T), len(all.T), few.OmittedRows, few.Warnings)
	}
	peaks := modeltest.Peaks(all.Mean)
	for n, time := range all.T[1:] {
		k, _ := slices.BinarySearch(few.T, time)
		share := (time - few.T[k-1]) / (few.T[k] - few.T[k-1])
		for i, want := range all.Mean[n+1] {
			if line := (1-share)*few.Mean[k-1][i] + share*few.Mean[k][i]; math.Abs(line-want) > 0.03*peaks[i] {
				t.Fatalf("the line passes state %d at %v with %v, not %v", i, time, line, want)
			}
		}
	}
	opts.MaxRows = 20
	if sol := modeltest.Solve(t, p, opts); len(sol.T) > 20 || !strings.Contains(strings.Join(sol.Warnings, ""), "too few") {
		t.Errorf("%d rows, and the warnings %q", len(sol.T), sol.Warnings)
	}
}

func TestMemoryFollowsTheRows(t *testing.T) {
	p, opts := problem(t, "x' = v\nv' = -x\ninit x = 0, v = 1\ntime 0 to 20000"), asCommand
	opts.MaxMemory, opts.At = 1<<20, []float64{p.T1}
	live := func() int64 {
		var stats goruntime.MemStats
		goruntime.GC()
		goruntime.GC() // which empties the pools that earlier solves have filled
		goruntime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	before, most, reports := live(), int64(0), 0
	opts.Progress = func(string, float64) {
		if reports++; reports%500 == 0 {
			most = max(most, live()-before)
		}
	}
	sol := modeltest.Solve(t, p, opts)
	if off := math.Abs(sol.Mean[0][0] - math.Sin(p.T1)); off > 1e-6 || sol.Steps < 50_000 || most == 0 || most > 2*opts.MaxMemory {
		t.Errorf("%d steps held %d bytes, for an error of %g", sol.Steps, most, off)
	}
	if _, _, err := sol.At(1); !errors.Is(err, runtime.ErrMemoryLimit) {
		t.Errorf("the whole posterior gives %v", err)
	}
	opts.At = nil
	if _, err := runtime.Solve[[]float64](t.Context(), p, opts); !errors.Is(err, runtime.ErrStepLimit) {
		t.Errorf("all rows give %v", err)
	}
}

// The differences between the states decay at once, which leaves their mean: m' = cos(t) - m.
func TestDenseStiffModel(t *testing.T) {
	p := problem(t, "mean = sum(1, 90)of(x[i'])/90\nx[1..90]' = 1e7*(mean - x[j]) + cos(t) - x[j]\ninit x[1..90] = j - 45\ntime 0 to 5")
	sol := modeltest.Solve(t, p, runtime.Options{MaxMemory: 64 << 20})
	for _, got := range sol.Mean[len(sol.T)-1] {
		if want := (math.Cos(5) + math.Sin(5)) / 2; math.Abs(got-want) > 1e-6 || sol.Steps > 5000 {
			t.Fatalf("after %d steps a state is %v, want %v", sol.Steps, got, want)
		}
	}
}

func TestBestEffortLeavesOutAnOutputThatIsNotFinite(t *testing.T) {
	p := problem(t, "x' = 1\naux inverse = 1/x\naux twice = 2*x\ninit x = 0\ntime 0 to 1")
	sol := modeltest.Solve(t, p, asCommand)
	if last := len(sol.T) - 1; !slices.Equal(sol.AuxNames, []string{"twice"}) || !slices.Equal(sol.Aux[last], []float64{2 * sol.Mean[last][0]}) || len(sol.Warnings) != 1 {
		t.Errorf("the outputs %q end at %v, with the warnings %q", sol.AuxNames, sol.Aux[last], sol.Warnings)
	}
	if _, err := runtime.Solve[[]float64](t.Context(), p, runtime.Options{}); !errors.Is(err, runtime.ErrNotFinite) {
		t.Errorf("global control gives %v", err)
	}
}
