package tangent

import (
	"context"
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/solver/events"
	"github.com/pnodegen/pnodegen/internal/solver/pilot"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// Carrier carries derivatives forward along curves. It knows nothing of delays or sliding.
type Carrier struct {
	S Matrix // of the states, where the carrier stands

	model  *abi.Model
	params []float64
	seeds  []int
	d      int

	field          *Function
	rule           *rule
	tolerance      float64
	stages, defect system
	jumper

	curve      *pilot.Curve
	events     []events.Occurrence // those still to come
	segment    int
	t, h       float64
	linearised float64 // the time of y and the field, or NaN
	piece      int     // that holds it
	y          []float64
	// A column's error counts against its largest entry so far, with each state in units of its size.
	weights, peaks, nextPeaks, errors, floors []float64
}

// New returns a carrier for a model with its Slopes. seeds has the column of each parameter, or -1.
// The derivatives come out to about that relative accuracy.
func New(m *abi.Model, params []float64, seeds []int, width int, accuracy float64) *Carrier {
	d := len(m.States)
	c := &Carrier{S: NewMatrix(d, width), model: m, params: params, seeds: seeds, d: d, rule: coarse(), y: make([]float64, d)}
	if accuracy < 1e-5 {
		c.rule = fine()
	}
	// The estimate has the order n+1, and the step 2n.
	n := len(c.rule.nodes)
	c.tolerance = 0.3 * math.Pow(accuracy, float64(n+1)/float64(2*n))
	c.field, c.stages, c.defect = c.bind(m.Slopes.Field), newSystem(n*d, width), newSystem(d, width)
	room := NewMatrix(4, width)
	c.peaks, c.nextPeaks, c.errors, c.floors = room.Row(0), room.Row(1), room.Row(2), room.Row(3)
	return c
}

func (c *Carrier) bind(f abi.Function) *Function { return NewFunction(f, c.d, c.params) }

// Begin puts the carrier at the start of a curve, on which those events fired. S must be set.
func (c *Carrier) Begin(curve *pilot.Curve, fired []events.Occurrence) {
	c.curve, c.events, c.segment, c.t, c.h, c.weights = curve, fired, 0, curve.Times[0], math.Inf(1), curve.Peaks()
	largest := slices.Max(c.weights)
	for i, peak := range c.weights {
		if c.weights[i] = 1 / max(peak, 1e-9*largest); !fault.Finite(c.weights[i]) {
			c.weights[i] = 1
		}
	}
	c.linearised, c.piece = math.NaN(), 0
	clear(c.peaks)
	for k := range c.floors {
		c.floors[k] = pilot.Tiny
	}
	// A change of the states below this, for a parameter that doubles, is rounding.
	for j, k := range c.seeds {
		if k >= 0 {
			c.floors[k] = 1e-8 * c.tolerance / max(math.Abs(c.params[j]), 1e-6)
		}
	}
	if len(curve.Segments) > 0 && curve.Segments[0].From > c.t {
		c.cross(c.t, curve.Segments[0].From)
	}
}

// Advance moves on to time t, and past any events there.
func (c *Carrier) Advance(ctx context.Context, t float64) error {
	for segments := c.curve.Segments; c.segment < len(segments); c.segment++ {
		left, right := segments[c.segment].To, c.curve.End()
		if err := c.flow(ctx, min(t, left)); err != nil {
			return err
		}
		last := c.segment+1 == len(segments)
		if !last {
			right = segments[c.segment+1].From
		}
		due := len(c.events) > 0 && c.events[0].T <= t
		if !due && (t < right || last) {
			break
		}
		c.cross(left, right)
	}
	if fault.FirstNotFinite(c.S.Data) >= 0 {
		return fault.At(fault.ErrNotFinite, c.t, -1, "a derivative by the parameters is not")
	}
	return nil
}

// flow moves on within a smooth stretch.
func (c *Carrier) flow(ctx context.Context, to float64) error {
	for tries := 1; c.t < to; tries++ {
		if tries%256 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		c.linearise(c.t)
		piece := c.piece
		h := min(c.h, c.curve.Times[min(piece+3, c.curve.Len())]-c.t)
		end := c.t + h
		if to-c.t < 1.1*h || end == c.t {
			end = to
		}
		err := c.try(end)
		if math.IsNaN(err) || tries > 100_000+100*c.curve.Len() {
			return fault.At(fault.ErrNotFinite, c.t, -1, "the derivatives by the parameters cannot be followed")
		}
		next := (end - c.t) * min(max(0.9*math.Pow(err, -1/float64(len(c.rule.nodes)+1)), 0.1), 10)
		// A column that has only just left zero has no size to measure against.
		if err > 1 && end-c.t > 1e-4*(c.curve.Times[piece+1]-c.curve.Times[piece]) && c.t+next > c.t {
			c.h = next
			continue
		}
		if end != to || next > c.h {
			c.h = next
		}
		for i := range c.d {
			addScaled(c.S.Row(i), 1, c.rise(i))
		}
		c.t, c.peaks, c.nextPeaks = end, c.nextPeaks, c.peaks
	}
	return nil
}
