package cpu

import (
	"math"

	"github.com/pnodegen/pnodegen/internal/engine/chain"
	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
	"github.com/pnodegen/pnodegen/internal/ir/matrix"
	"github.com/pnodegen/pnodegen/runtime/abi"
	"gonum.org/v1/gonum/floats"
)

// filters is what differs between the ways to share the states among filters.
type filters interface {
	// linearise evaluates the field at points that have their states, which are also in the
	// rows y. The tape has their steps.
	linearise(points slots, times, y []float64)
	// stiffness writes the length of each row of a point's Jacobian, with the states in the given units.
	stiffness(lengths []float64, point slots, units []float64)
	// keepSize is the numbers that a step takes on the tape.
	keepSize() int
	// forward filters that many steps from the first of the points, and keeps them.
	forward(points, keep slots, steps int)
	// backward smooths that many kept steps, which end at point n, on up to that many threads.
	// It writes their results to the track if asked.
	backward(keep slots, n, steps, threads int, write bool)
	// complete fills in a field of covariances that some of the filters' records may lack.
	complete(records []float64, f matrix.Field)
}

// newFilters returns the track's filters for so many steps, with their tape.
func newFilters(t *chain.Track, isa abi.ISA, steps int, mayShare bool) (filters, *tape) {
	if t.Jacobian == chain.Full {
		p := newTape(t, stateBlocks(kernelset.OneLane(t.Model, isa, passes*steps), 1))
		return whole{independent{p}}, p
	}
	if len(t.Given) > 0 {
		panic("cpu: factors need the full Jacobian")
	}
	p := newTape(t, stateBlocks(kernelset.Narrowest(t.Model, isa, t.Filters), t.Filters))
	s := &separate{independent: independent{p}, kernel: t.Model.Diagonal, ceiling: math.MaxFloat64}
	switch t.Jacobian {
	case chain.Damping:
		s.ceiling = 0
	case chain.Zero:
		s.kernel = t.Model.Field
	}
	s.model = kernelset.NewCaller(s.kernel.Scratch)
	if mayShare && t.Jacobian == chain.Zero && t.NoiseWidth <= 1 && p.lanes.vectors > 1 {
		return shared{s}, p
	}
	return s, p
}

// whole is one filter over all states.
type whole struct{ independent }

func (w whole) linearise(points slots, times, _ []float64) {
	f := &w.lanes.Point
	for k, t := range times {
		point := points.all()[points.at+k*points.step:]
		point[f.T.Off], point[f.Step.Off] = t, w.steps[k]
	}
	w.caller.Run(w.lanes.Linearise, len(times), points.along(), kernelset.Fixed(w.Params))
}

func (w whole) stiffness(lengths []float64, point slots, units []float64) {
	jac := w.lanes.Point.Jac.Of(point.all()[point.at:])
	for i, columns := range w.Model.Sparsity {
		sum := 0.0
		for k, j := range columns {
			sum += jac[k] * units[j] * jac[k] * units[j]
		}
		lengths[i], jac = math.Sqrt(sum)/units[i], jac[len(columns):]
	}
}

// separate is a filter for each state, side by side in vector lanes.
type separate struct {
	independent
	kernel  abi.Kernel // writes the field, then any diagonal
	model   kernelset.Caller
	ceiling float64 // on the diagonal times the step
}

func (s *separate) linearise(points slots, times, y []float64) {
	l, d := &s.lanes, s.D
	s.model.Run(s.kernel, len(times), kernelset.Arg{Data: times, Stride: 1}, kernelset.Arg{Data: y, Stride: d},
		kernelset.Fixed(s.Params), kernelset.Arg{Data: s.field, Stride: 2 * d})
	for k, step := range s.steps[:len(times)] {
		row := s.field[2*k*d:][:2*d]
		if s.Jacobian == chain.Zero {
			floats.Scale(step, row[:d])
			continue
		}
		floats.Scale(step, row)
		for i, v := range row[d:] {
			row[d+i] = usable(v, s.ceiling)
		}
	}
	l.put(&s.caller, points, &l.Point.F, s.field, 2*d, len(times))
	if s.Jacobian != chain.Zero {
		l.put(&s.caller, points, &l.Point.Jac, s.field[d:], 2*d, len(times))
	}
}

// usable returns an entry of the diagonal, or 0 if it is above the ceiling. As in the full filter,
// one that is not finite counts as 0 too.
func usable(slope, ceiling float64) float64 {
	if -math.MaxFloat64 <= slope && slope <= ceiling {
		return slope
	}
	return 0
}

func (s *separate) stiffness(lengths []float64, point slots, _ []float64) {
	s.lanes.get(&s.caller, lengths, s.D, point, &s.lanes.Point.Jac, 1)
}
