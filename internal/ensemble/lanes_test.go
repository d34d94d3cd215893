package ensemble_test

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/internal/backend/isa"
	"github.com/pnodegen/pnodegen/runtime"
)

func TestAMemberDoesNotDependOnItsNeighbours(t *testing.T) {
	for _, c := range []struct {
		text, name string
		values     []float64
	}{
		{lorenz, "rho", linspace(0, 300, 70)},
		{robertson, "k", linspace(1e-9, 0.1, 40)},
		{neuron, "i", linspace(0, 15, 40)},
		{"par k=1\nx' = v\nv' = 10^k*((1 - x^2)*v - x) + heav(t - k)\ninit x=2\n@ total=3", "k", linspace(0, 4, 40)},
	} {
		for _, set := range isa.All() {
			opts := runtime.Options{At: []float64{0.3, 1}, Vector: runtime.Vector(set.String()), Threads: 1}
			forward := collect(t, sweep(t, c.text, c.name, c.values, opts))
			opts.Threads = 3
			slices.Reverse(c.values)
			backward := collect(t, sweep(t, c.text, c.name, c.values, opts))
			if slices.Reverse(backward); !reflect.DeepEqual(forward, backward) || !forward[7].InLanes {
				t.Errorf("on %v, the order matters for\n%s", set, c.text)
			}
		}
	}
}

// An implicit step would damp the fast oscillation that grows once t has passed 50.
func TestARestStateThatTurnsUnstableIsLeft(t *testing.T) {
	const text = `par w=1
x' = (t - 50)/25*(x - 1) - w*(y - 1) - (x - 1)*((x - 1)^2 + (y - 1)^2)
y' = (t - 50)/25*(y - 1) + w*(x - 1) - (y - 1)*((x - 1)^2 + (y - 1)^2)
z' = 1e6*(1 - z)
init x=1.1, y=1
time 0 to 110`
	for _, m := range collect(t, sweep(t, text, "w", []float64{3, 20}, runtime.Options{Control: runtime.BestEffort})) {
		// The radius has caught up with the root of the growth rate.
		if radius := math.Hypot(m.mean[0]-1, m.mean[1]-1); m.Err != nil || math.Abs(radius-math.Sqrt(2.4)) > 0.02 || m.Warnings == nil {
			t.Errorf("the radius is %v, with %v and %q", radius, m.Err, m.Warnings)
		}
	}
}

func TestChaosRidesOnlyAsABestEffort(t *testing.T) {
	text, opts := strings.Replace(lorenz, "total=1", "total=70", 1), runtime.Options{At: []float64{10, 70}}
	if m := collect(t, sweep(t, text, "rho", []float64{28}, opts))[0]; m.Err == nil {
		t.Errorf("the tolerance is said to hold: %+v", m)
	}
	opts.Control = runtime.BestEffort
	all := collect(t, sweep(t, text, "rho", []float64{10, 28}, opts))
	if m := all[0]; m.Warnings != nil || math.Abs(m.mean[5]-9) > 1e-6 {
		t.Errorf("the member that comes to rest is %+v", m)
	}
	// SciPy's DOP853 at a tolerance of 1e-13.
	if m := all[1]; !m.InLanes || len(m.Warnings) != 1 || math.Abs(m.mean[0]-(-5.8576853824)) > 1e-8 || m.std[0] > 1e-8 || m.std[3] < 5 || m.ErrorRatio < 1 {
		t.Errorf("the chaotic member is %+v", m)
	}
}

func TestRowsMayRepeatAndComeInAnyOrder(t *testing.T) {
	at := []float64{2, 0, 1, 2, math.Nextafter(1, 2), 1e-300, 3}
	for _, m := range collect(t, sweep(t, "par k=1\nx' = k\nat 1,3 do x = x + 10\n@ total=3", "k", []float64{1}, runtime.Options{At: at})) {
		for n, want := range []float64{12, 0, 11, 12, 11, 0, 23} {
			if !m.InLanes || !slices.Equal(m.t, at) || math.Abs(m.mean[n]-want) > 1e-12 || at[n] == 0 && m.std[n] != 0 {
				t.Fatalf("%+v", m)
			}
		}
	}
}

// The lanes have one way to solve, and know no delays.
func TestOtherWaysGoToTheSingleSolver(t *testing.T) {
	const plain = "par k=1\nx' = k\n@ total=1"
	for _, c := range []struct {
		text string
		opts runtime.Options
	}{
		{plain, runtime.Options{Steps: 10}},
		{plain, runtime.Options{Control: runtime.Local}},
		{plain, runtime.Options{Jacobian: runtime.EK1}},
		{plain, runtime.Options{Method: runtime.EKS}},
		{"par k=1\nx' = k + delay(x, 2)\ntime 0 to 1", runtime.Options{}},
		{"par k=1\nx' = y\n0 = y - k\nsolve y = 1\n@ total=1", runtime.Options{}},
		{"par k=1\nx' = k\nboundary x(1) = k\n@ total=1", runtime.Options{}},
	} {
		if m := collect(t, sweep(t, c.text, "k", []float64{3}, c.opts))[0]; m.InLanes || m.Err != nil || math.Abs(m.mean[0]-3) > 1e-6 {
			t.Errorf("%s\nwith %+v gives %+v", c.text, c.opts, m)
		}
	}
}
