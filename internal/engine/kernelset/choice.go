package kernelset

import (
	"cmp"
	"math"

	"github.com/pnodegen/pnodegen/internal/ir/layout"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// The full filter can run unrolled or as loops. The choice rests on these estimates and never on a
// clock, so that a solve repeats to the bit. They are nanoseconds for each unit of StepCost, fitted on
// one amd64 processor; only their ratios matter.
const (
	unrolledNanos = 0.38 // to filter and smooth, in all lanes
	compileNanos  = 800  // to compile both kernels
	// Unrolled code takes twice as long for each operation at this cost, as it leaves the caches.
	cachedCost = 100e3

	goFactor          = 1.5 // Go source, over our machine code
	interpreterFactor = 8
)

// loopNanos is like unrolledNanos, for the arithmetic of loops. NEON's is AVX2's by its width.
var loopNanos = [...]float64{abi.Scalar: 0.55, abi.AVX2: 0.08, abi.AVX512: 0.045, abi.NEON: 0.16}

// cubic lists the kernels whose cost is of the order of StepCost. The rest are always worth unrolling.
var cubic = []string{layout.Forward, layout.Backward, layout.Absorb, layout.Between, layout.Cross, layout.Resume, layout.Retreat}

// estimate sets the times of a set that takes its steps with the filter's kernels, or else with loops.
func (s *Set) estimate(m *abi.Model, filter *abi.Filter) {
	if s.Looped {
		cost := float64(s.StepCost())
		s.Nanos = 900 + 24*math.Sqrt(cost) + loopNanos[s.Loops]*cost // for each operation, row and entry
		return
	}
	cost := float64(cmp.Or(filter.Cost, s.StepCost()))
	s.Nanos, s.compile = 20+unrolledNanos*cost*(1+cost/cachedCost), compileNanos*cost
	switch {
	case m.Interpreted == nil && s.ISA == abi.Scalar:
		s.Nanos *= goFactor
	case m.Interpreted != nil && m.Interpreted() != nil:
		s.Nanos *= interpreterFactor * float64(s.Lanes)
	}
}

// Time estimates the nanoseconds that a solve spends on so many steps in each lane. It counts
// compiling only if no other solve will gain by it.
func (s *Set) Time(m *abi.Model, steps float64) float64 {
	if !m.Once {
		return steps * s.Nanos
	}
	return s.compile + steps*s.Nanos
}

// OneLane returns the quickest filter over all states for about so many steps in a single lane. Any
// loops run on the given instruction set.
func OneLane(m *abi.Model, set abi.ISA, steps int) *Set {
	unrolled, looped := oneLane(m, set)
	if n := float64(max(steps, 1)); unrolled.Time(m, n) <= looped.Time(m, n) {
		return unrolled
	}
	return looped
}

// RepaysCompiling reports whether so many steps in one lane take longer as loops than compiled first.
func RepaysCompiling(m *abi.Model, set abi.ISA, steps int) bool {
	unrolled, looped := oneLane(m, set)
	return float64(steps)*(looped.Nanos-unrolled.Nanos) > unrolled.compile
}

func oneLane(m *abi.Model, set abi.ISA) (unrolled, looped *Set) {
	if unrolled = cached(m, setKey{loops: set}); unrolled.Looped {
		return unrolled, unrolled
	}
	return unrolled, cached(m, setKey{loops: set, looped: true})
}
