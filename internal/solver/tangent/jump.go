package tangent

import (
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/solver/events"
)

// jumper holds the functions that only switches need.
type jumper struct {
	surfaces *Function
	resets   map[int]*Function
}

// cross passes the switch between two times. If its time changes by lag, the derivatives along
// the switch are S + f lag. Events map those, and the field after them is taken off again.
func (c *Carrier) cross(left, right float64) {
	count := 0
	for count < len(c.events) && c.events[count].T <= right {
		count++
	}
	fired := c.events[:count]
	c.events, c.t, c.h = c.events[count:], right, math.Inf(1)

	c.linearise(left)
	var lag []float64
	if count == 0 || !fired[0].Timed {
		lag = c.lag(left, right)
	}
	c.shift(1, lag)
	c.Fire(fired, lag)
	if c.curve.At(right, c.y); count > 0 && right == c.curve.End() {
		copy(c.y, fired[count-1].After)
	}
	c.field.At(right, c.y)
	c.linearised = math.NaN()
	c.shift(-1, lag)
	c.Settle(right, c.y)
}

func (c *Carrier) shift(sign float64, lag []float64) {
	for i := 0; lag != nil && i < c.d; i++ {
		addScaled(c.S.Row(i), sign*c.field.Values[i], lag)
	}
}

// lag returns the derivatives of the time at which the solution meets the nearest switch, or nil if
// none is at hand.
func (c *Carrier) lag(left, right float64) []float64 {
	if c.surfaces == nil {
		c.surfaces = c.bind(c.model.Slopes.Surfaces)
	}
	c.surfaces.At(left, c.y)
	nearest, soonest := -1, 4*(right-left)+1e-8*c.curve.Natural[c.curve.Find(left)]
	for k, distance := range c.surfaces.Values {
		if wait := math.Abs(distance / c.surfaces.rate(k, c.field.Values)); wait < soonest {
			nearest, soonest = k, wait
		}
	}
	if nearest < 0 {
		return nil
	}
	lag := make([]float64, c.S.Width)
	c.surfaces.Add(lag, -1/c.surfaces.rate(nearest, c.field.Values), nearest, c.S, c.seeds, nil)
	return lag
}

// Fire maps the derivatives through events at one time, whose own derivatives are lag, or nil.
func (c *Carrier) Fire(fired []events.Occurrence, lag []float64) {
	if len(fired) == 0 {
		return
	}
	if c.resets == nil {
		c.resets = map[int]*Function{}
	}
	y := slices.Clone(fired[0].Before)
	for _, o := range fired {
		if c.resets[o.Rule] == nil {
			c.resets[o.Rule] = c.bind(c.model.Slopes.Resets[o.Rule])
		}
		reset, sets := c.resets[o.Rule], c.model.Events.Rules[o.Rule].Sets
		reset.At(o.T, y)
		rows := NewMatrix(len(sets), c.S.Width)
		for k := range sets {
			reset.Add(rows.Row(k), 1, k, c.S, c.seeds, lag)
		}
		for k, i := range sets {
			y[i] = reset.Values[k]
			copy(c.S.Row(i), rows.Row(k))
		}
	}
}

// Settle gives any algebraic states the derivatives that keep their equations, which hold at (t, y).
func (c *Carrier) Settle(t float64, y []float64) {
	if c.model.Algebra == nil {
		return
	}
	states, equations := c.model.Algebra.States, c.bind(c.model.Slopes.Constraints)
	equations.At(t, y)
	s := newSystem(len(states), c.S.Width)
	s.reset()
	for e := range states {
		for k, j := range equations.Sparsity[e] {
			if column := slices.Index(states, j); column >= 0 {
				s.rows[e][column] = equations.Slopes[e][k]
			}
		}
		equations.Add(s.side(e), -1, e, c.S, c.seeds, nil)
	}
	eliminate(s.rows)
	for e, i := range states {
		addScaled(c.S.Row(i), 1, s.side(e))
	}
}
