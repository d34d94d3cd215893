package cpu_test

import (
	"math"
	"testing"

	"github.com/pnodegen/pnodegen/internal/backend/isa"
	"github.com/pnodegen/pnodegen/internal/engine/chain"
	"github.com/pnodegen/pnodegen/internal/engine/cpu"
	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// The unrolled lanes share no arithmetic with the loops, and the exact posteriors vouch for them.
func TestLoopsOfManyPanelsMatchUnrolledLanes(t *testing.T) {
	const steps = 200
	p := modeltest.Problem(t, ring(6), 3)
	want := wavy(p, chain.Full, steps)
	lanes := cpu.NewScan(want, cpu.Settings{ISA: isa.Best(), Threads: 1})
	if lanes.Lanes() == 1 {
		t.Skip("this build has no lanes")
	}
	_, err := lanes.Run(t.Context(), passOver(want, 0, steps))
	modeltest.Must(t, err)
	for _, set := range isa.All()[1:] {
		for _, threads := range []int{1, 4} {
			got := wavy(p, chain.Full, steps)
			e := cpu.NewScan(got, cpu.Settings{ISA: set, Threads: threads, OneLane: true})
			_, err := e.Run(t.Context(), passOver(got, 0, steps))
			if modeltest.Must(t, err); e.ISA() != set {
				t.Errorf("asked for %v, and ran on %v", set, e.ISA())
			}
			for k := got.D; k < len(got.Mean); k++ {
				if !(math.Abs(got.Mean[k]-want.Mean[k]) < 1e-9 && math.Abs(got.Std[k]/want.Std[k]-1) < 1e-7) {
					t.Fatalf("%v, %d threads: number %d is %v ± %v, want %v ± %v", set, threads, k, got.Mean[k], got.Std[k], want.Mean[k], want.Std[k])
				}
			}
		}
	}
}

func TestOnlyALongSolveRepaysCompiling(t *testing.T) {
	if p := modeltest.Problem(t, ring(3), 3); p.Model.Interpreted() != nil {
		t.Skip("this build compiles nothing")
	}
	for _, c := range []struct {
		states, steps int
		once, looped  bool
	}{{3, 100, true, true}, {3, 1e6, true, false}, {3, 100, false, false}, {12, 1e6, false, true}} {
		m := modeltest.Problem(t, ring(c.states), 3).Model
		if m.Once = c.once; kernelset.OneLane(m, abi.AVX2, c.steps).Looped != c.looped {
			t.Errorf("%+v: the other kernels were chosen", c)
		}
	}
}
