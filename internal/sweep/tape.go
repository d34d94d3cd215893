package sweep

import (
	"github.com/pnodegen/pnodegen/internal/fault"
	"github.com/pnodegen/pnodegen/internal/machine"
	"github.com/pnodegen/pnodegen/internal/matrix"
	"github.com/pnodegen/pnodegen/internal/memory"
	"github.com/pnodegen/pnodegen/internal/track"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// tape holds the records of consecutive points for a sequential sweep. A slot holds one
// record for each filter: either one filter over all states, or a filter for each state,
// side by side in vector lanes.
type tape struct {
	*track.Track
	set    *machine.Set
	caller machine.Caller
	block  *memory.Block

	length  int // steps
	vectors int // in a slot
	width   int // lanes in a slot, with the spare ones of the last vector

	points, keep, results      []float64 // by slot
	marginal, hindsight, tally []float64

	field  *machine.Evaluator // for separate filters
	y, out []float64
}

func newTape(t *track.Track, isa abi.ISA, steps, budget int) *tape {
	p := &tape{Track: t, set: machine.Full(t.Model, abi.Scalar)}
	switch t.Jacobian {
	case track.Diagonal:
		p.set, p.field = machine.Single(t.Model, isa), machine.NewEvaluator(t.Model.Diagonal, t.Params)
	case track.Zero:
		p.set, p.field = machine.Single(t.Model, isa), machine.NewEvaluator(t.Model.Field, t.Params)
	}
	s := p.set
	p.vectors = (t.Filters + s.Lanes - 1) / s.Lanes
	p.width = p.vectors * s.Lanes
	p.length = min(steps, max(64, budget/(8*p.width*(s.Point.Size+s.Keep.Size+s.Result.Size))))
	var scratch []float64
	p.block = memory.Borrow(
		memory.Part{Slice: &p.points, N: (p.length + 1) * p.width * s.Point.Size},
		memory.Part{Slice: &p.keep, N: p.length * p.width * s.Keep.Size},
		memory.Part{Slice: &p.results, N: p.length * p.width * s.Result.Size},
		memory.Part{Slice: &p.marginal, N: p.width * s.Marginal.Size},
		memory.Part{Slice: &p.hindsight, N: p.width * s.Hindsight.Size},
		memory.Part{Slice: &p.tally, N: p.width * s.Tally.Size},
		memory.Part{Slice: &p.y, N: t.D},
		memory.Part{Slice: &p.out, N: 2 * t.D},
		memory.Part{Slice: &scratch, N: s.Scratch},
	)
	p.caller = machine.CallerOn(scratch)
	clear(p.out)
	return p
}

// slot returns slot k of a buffer with records of that size.
func (p *tape) slot(buffer []float64, size, k int) []float64 {
	return buffer[k*p.width*size : (k+1)*p.width*size]
}

func (p *tape) point(k int) []float64 { return p.slot(p.points, p.set.Point.Size, k) }

// put writes one value for each state to a field of a slot. Spare lanes repeat a real one,
// so that they stay finite.
func (p *tape) put(slot []float64, f matrix.Field, values []float64) {
	if p.field == nil {
		copy(slot[f.Off:], values)
		return
	}
	lanes, size := p.set.Lanes, len(slot)/p.vectors
	for v := range p.vectors {
		row := slot[v*size+f.Off*lanes:][:lanes]
		for k := copy(row, values[v*lanes:]); k < lanes; k++ {
			row[k] = values[len(values)-1]
		}
	}
}

// get reads one value for each state from a field of a slot.
func (p *tape) get(values, slot []float64, f matrix.Field) {
	if p.field == nil {
		copy(values, slot[f.Off:])
		return
	}
	lanes, size := p.set.Lanes, len(slot)/p.vectors
	for v := range p.vectors {
		copy(values[v*lanes:], slot[v*size+f.Off*lanes:][:lanes])
	}
}

// fill sets a field of a slot to one value throughout.
func (p *tape) fill(slot []float64, f matrix.Field, value float64) {
	lanes, size := p.set.Lanes, len(slot)/p.vectors
	for at := f.Off * lanes; at < len(slot); at += size {
		row := slot[at : at+f.Size*lanes]
		for k := range row {
			row[k] = value
		}
	}
}

// interleave copies the filters' records, given one after another, into a slot.
func (p *tape) interleave(slot, records []float64) {
	lanes, size := p.set.Lanes, len(slot)/p.width
	for i := range p.width {
		from := min(i, p.Filters-1) * size
		machine.Put(slot[i/lanes*lanes*size:], i%lanes, lanes, records[from:from+size])
	}
}

// separate undoes interleave.
func (p *tape) separate(records, slot []float64) {
	lanes, size := p.set.Lanes, len(slot)/p.width
	for i := range p.Filters {
		machine.Get(records[i*size:(i+1)*size], slot[i/lanes*lanes*size:], i%lanes, lanes)
	}
}

// setStep gives the point in slot k its step and ratio.
func (p *tape) setStep(k int, step, ratio float64) {
	point, f := p.point(k), &p.set.Point
	if p.field == nil {
		point[f.Step.Off], point[f.Ratio.Off] = step, ratio
		return
	}
	point[f.Step.Off*p.set.Lanes] = step
	p.fill(point, f.Ratio, ratio)
}

// setGrid gives the point in slot k the step and noise of grid point n.
func (p *tape) setGrid(k, n int) {
	step, ratio := p.StepAt(n)
	p.setStep(k, step, ratio)
	if p.NoiseWidth > 1 {
		p.put(p.point(k), p.set.Point.Noise, p.Row(p.Noise, n))
	} else {
		p.fill(p.point(k), p.set.Point.Noise, p.NoiseAt(n, 0))
	}
}

// linearise evaluates the field for the point in slot k, whose states are y.
func (p *tape) linearise(k int, t float64, y []float64) {
	point, f := p.point(k), &p.set.Point
	if p.field == nil {
		point[f.T.Off] = t
		p.caller.Run(p.set.Linearise, 1, machine.Fixed(point), machine.Fixed(p.Params))
		return
	}
	p.field.At(t, y, p.out)
	step := point[f.Step.Off*p.set.Lanes]
	for i := range p.out {
		// As in the full filter, a Jacobian that is not finite counts as 0.
		if p.out[i] *= step; i >= p.D && !fault.Finite(p.out[i]) {
			p.out[i] = 0
		}
	}
	p.put(point, f.F, p.out[:p.D])
	p.put(point, f.Jac, p.out[p.D:])
}

// load makes slot k grid point n, linearised at y.
func (p *tape) load(k, n int, y []float64) {
	p.setGrid(k, n)
	p.put(p.point(k), p.set.Point.Y, y)
	p.linearise(k, p.T[n], y)
}

// across is a slot as the argument of a kernel that runs once for each vector.
func (p *tape) across(slot []float64) machine.Arg {
	return machine.Arg{Data: slot, Stride: len(slot) / p.vectors}
}

// predict moves the point in slot k+1 to where the prior expects it, and copies that to y.
func (p *tape) predict(k int, y []float64) {
	p.caller.Run(p.set.Predict, p.vectors, p.across(p.marginal), p.across(p.point(k)), p.across(p.point(k+1)))
	p.get(y, p.point(k+1), p.set.Point.Y)
}

// forward filters from slot k to the next.
func (p *tape) forward(k int) {
	p.caller.Run(p.set.Forward, p.vectors, p.across(p.marginal), p.across(p.point(k)), p.across(p.point(k+1)),
		p.across(p.slot(p.keep, p.set.Keep.Size, k)))
}

// stepBack smooths from slot k+1 to slot k, and returns the result for slot k+1.
func (p *tape) stepBack(k int) []float64 {
	s := p.set
	result := p.slot(p.results, s.Result.Size, 0)
	p.caller.Run(s.Backward, p.vectors, p.across(p.hindsight), p.across(p.slot(p.keep, s.Keep.Size, k)),
		p.across(p.point(k+1)), p.across(result), p.across(p.tally))
	return result
}

// backward smooths from slot steps to slot 0, which is grid point n, and writes the results.
func (p *tape) backward(n, steps int) {
	s := p.set
	if p.field == nil {
		smooth(&p.caller, s, steps, p.hindsight, p.keep, p.points, p.results, p.tally)
		store(p.Track, s, p.results, 0, n, steps)
		return
	}
	for k := steps - 1; k >= 0; k-- {
		result := p.stepBack(k)
		p.get(p.Row(p.Mean, n+k+1), result, s.Result.Mean)
		p.get(p.Row(p.Std, n+k+1), result, s.Result.Std)
	}
}
