package live

import (
	"slices"
	"sync"
	"testing"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/amd64/kerneltest"
	"github.com/pnodegen/pnodegen/internal/compile"
	"github.com/pnodegen/pnodegen/runtime/abi"
	"github.com/pnodegen/pnodegen/symdiff"
)

func prepare(t *testing.T, text string, order int) *compile.Program {
	t.Helper()
	m, err := dsl.Parse("test.ode", []byte(text+"time 0 to 1\n"))
	if err != nil {
		t.Fatal(err)
	}
	p, err := compile.New(m, order)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestKernelsMatchTheProgram(t *testing.T) {
	for order, text := range map[int]string{
		1: "x' = -x\ninit x = 1\n",
		2: "param a = 2\nx' = a*erf(v) + heav(t - 0.5)\nv' = abs(x)\naux e = x*v\ninit x = 1, v = 0\n", // erf has no machine code
		3: "x' = sin(x*t)\ninit x = 1\n",
	} {
		p := prepare(t, text, order)
		m := Load(p)
		check := func(f *symdiff.Func, k abi.Kernel, lanes int) {
			if (f == nil) != (k.Run == nil) {
				t.Errorf("order %d: the function is %v, yet the kernel is %v", order, f, k)
			} else if f != nil {
				if err := kerneltest.Check(f, k, lanes, 1); err != nil {
					t.Errorf("order %d, %d lanes: %v", order, lanes, err)
				}
			}
		}
		check(p.Field(), m.Field, 1)
		check(p.Diagonal(), m.Diagonal, 1)
		check(p.Taylor(), m.Taylor, 1)
		check(p.Outputs(), m.Outputs, 1)
		check(p.Branches(), m.Branches, 1)
		check(p.MaySwitch(), m.MaySwitch, 1)
		for set := range abi.AVX512 + 1 {
			for single, filter := range map[bool]*abi.Filter{false: m.Full(set), true: m.Single(set)} {
				for _, f := range p.Filter(single, set) {
					check(f, filter.Kernels[f.Name], filter.Lanes)
				}
			}
		}
	}
}

func TestLazyKernelBuildsOnceAndFindsItsOwnScratch(t *testing.T) {
	f, builds := kerneltest.Random(3, 1000, kerneltest.Arithmetic), 0
	k := lazy(func() *symdiff.Func { builds++; return f }, abi.AVX2, 4, 1)
	if builds != 0 {
		t.Error("built before its first run")
	}
	var group sync.WaitGroup
	for seed := range uint64(4) {
		group.Go(func() {
			if err := kerneltest.Check(f, k, 4, seed); err != nil {
				t.Error(err)
			}
		})
	}
	if group.Wait(); builds != 1 {
		t.Errorf("built %d times", builds)
	}
}

func TestInitialFollowsTheParameters(t *testing.T) {
	p := prepare(t, "param a = 1, b = 2\nx' = v\nv' = -x\ninit x = a + 2*b, v = 7\n", 2)
	if got := Initial(p, []float64{3, 4}); !slices.Equal(got, []float64{11, 7}) {
		t.Errorf("got %v", got)
	}
}
