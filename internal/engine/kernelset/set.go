// Package kernelset gives the solver a complete set of kernels for a model, whichever of them
// were compiled, and a way to call them.
package kernelset

import (
	"cmp"
	"slices"

	"github.com/pnodegen/pnodegen/internal/backend/isa"
	"github.com/pnodegen/pnodegen/internal/ir/layout"
	"github.com/pnodegen/pnodegen/kernels"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// Set is a filter's kernels on one instruction set.
type Set struct {
	*layout.Shape
	ISA     abi.ISA // of the lanes
	Loops   abi.ISA // of the loops that take a step, or Scalar if it is unrolled
	Lanes   int
	Scratch int // enough for any of the kernels

	Looped  bool    // whether loops take the steps
	Nanos   float64 // about how long filtering and smoothing a step takes
	compile float64 // and compiling those two kernels

	Linearise, Tick, Guess, Predict, Forward, Backward abi.Kernel
	Weigh, Move, Lead, Follow, Trail                   abi.Kernel
	Absorb, Combine, Cross, Resume, Compose, Retreat   abi.Kernel
	Between, Conclude, Unwind, Draw, Reveal            abi.Kernel
}

type setKey struct {
	single     bool
	isa, loops abi.ISA
	looped     bool // leaves the cubic kernels to loops
}

// Full returns the filter over all states, with lanes of that instruction set or else on Scalar.
func Full(m *abi.Model, set abi.ISA) *Set {
	return cached(m, setKey{isa: set, loops: cmp.Or(set, isa.Best())})
}

// Single returns the filter over one state, with lanes of that instruction set or else on Scalar. It cannot Linearise.
func Single(m *abi.Model, set abi.ISA) *Set {
	return cached(m, setKey{single: true, isa: set, loops: isa.Best()})
}

// Narrowest is Single on a narrower instruction set, if so many filters fit in its lanes. Spare
// lanes take as much memory as the others.
func Narrowest(m *abi.Model, set abi.ISA, filters int) *Set {
	if set == abi.AVX512 {
		if narrow := Single(m, abi.AVX2); narrow.ISA == abi.AVX2 && filters <= narrow.Lanes {
			return narrow
		}
	}
	return Single(m, set)
}

func cached(m *abi.Model, key setKey) *Set {
	set, ok := m.Cache.Load(key)
	if !ok {
		set, _ = m.Cache.LoadOrStore(key, assemble(m, key))
	}
	return set.(*Set)
}

func assemble(m *abi.Model, key setKey) *Set {
	source := m.Full
	if key.single {
		source = m.Single
	}
	filter := source(key.isa)
	var scalar *Set
	var shape *layout.Shape
	switch {
	case key.isa == abi.Scalar && key.single:
		shape = kernels.Single(m.Order)
	case key.isa == abi.Scalar:
		shape = kernels.Shape(m.Sparsity, m.Order, filter.Factors)
	default:
		scalar = cached(m, setKey{single: key.single, loops: key.loops})
		if filter == nil || filter.Kernels[layout.Forward].Run == nil {
			return scalar
		}
		shape = scalar.Shape
	}
	s := &Set{Shape: shape, ISA: key.isa, Lanes: filter.Lanes}
	if s.Looped = key.looped || filter.Kernels[layout.Forward].Run == nil; s.Looped {
		s.Loops = key.loops
	}
	if !key.single {
		s.estimate(m, filter)
	}
	for name, kernel := range s.byName() {
		*kernel = filter.Kernel(name)
		switch {
		case key.looped && slices.Contains(cubic, name):
			*kernel = byLoops(name, shape, key.loops)
		case kernel.Run != nil:
		case scalar != nil:
			*kernel = byLane(*scalar.byName()[name], s.Lanes, bufferSizes(name, shape, m.Params))
		case name == layout.Resume && filter.Kernels[layout.Cross].Run != nil:
			*kernel = dropLast(filter.Kernel(layout.Cross), 2, shape.Back.Size)
		default:
			*kernel = byLoops(name, shape, key.loops)
		}
		s.Scratch = max(s.Scratch, kernel.Scratch)
	}
	return s
}

func (s *Set) byName() map[string]*abi.Kernel {
	return map[string]*abi.Kernel{
		layout.Linearise: &s.Linearise, layout.Tick: &s.Tick, layout.Guess: &s.Guess,
		layout.Predict: &s.Predict, layout.Forward: &s.Forward, layout.Backward: &s.Backward,
		layout.Weigh: &s.Weigh, layout.Move: &s.Move,
		layout.Lead: &s.Lead, layout.Follow: &s.Follow, layout.Trail: &s.Trail,
		layout.Absorb: &s.Absorb, layout.Combine: &s.Combine, layout.Cross: &s.Cross,
		layout.Resume: &s.Resume, layout.Compose: &s.Compose, layout.Retreat: &s.Retreat,
		layout.Between: &s.Between, layout.Conclude: &s.Conclude, layout.Unwind: &s.Unwind,
		layout.Draw: &s.Draw, layout.Reveal: &s.Reveal,
	}
}

// Spread repeats the numbers of one lane in every lane of dst.
func Spread(dst, one []float64, lanes int) {
	for k, v := range one {
		row := dst[k*lanes : (k+1)*lanes]
		for lane := range row {
			row[lane] = v
		}
	}
}

// Put copies the numbers of one lane into an interleaved buffer.
func Put(buffer []float64, lane, lanes int, one []float64) {
	for k, v := range one {
		buffer[k*lanes+lane] = v
	}
}

// Get copies the numbers of one lane out of an interleaved buffer.
func Get(one, buffer []float64, lane, lanes int) {
	for k := range one {
		one[k] = buffer[k*lanes+lane]
	}
}
