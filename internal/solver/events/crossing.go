package events

import (
	"math"

	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// crossing reads the triggers at the instant at which the sides of some comparisons are equal. No
// float64 need be that instant, so it goes by which of their differences have changed sign.
type crossing struct {
	margins, poised *kernelset.Evaluator
	// What abi.Queue.Margins wrote after the last crossing, at the instant of this one, and last.
	left, arrived, present []float64
	extended               []float64 // the states, and then 1 for each comparison whose sides are equal
	equal                  []float64 // that second part
}

func (c *crossing) prepare(kernels *abi.Queue, params []float64, t float64, y []float64) {
	n := kernels.Comparisons
	c.margins, c.poised = kernelset.NewEvaluator(kernels.Margins, params), kernelset.NewEvaluator(kernels.Poised, params)
	c.left, c.arrived, c.present = make([]float64, 2*n), make([]float64, 2*n), make([]float64, 2*n)
	c.extended = make([]float64, len(y)+n)
	c.equal = c.extended[len(y):]
	c.leave(t, y)
}

func (c *crossing) leave(t float64, y []float64) { c.margins.At(t, y, c.left) }

// arrive finds the comparisons that have passed through equality by time t, just after the instant.
func (c *crossing) arrive(t, instant float64, y []float64) {
	c.margins.At(t, y, c.present)
	c.margins.At(instant, y, c.arrived)
	for k := range c.equal {
		was, now, slack := c.left[2*k], c.present[2*k], c.present[2*k+1]
		if c.equal[k] = 0; (was < 0 && now >= 0 || was > 0 && now <= 0) && math.Abs(now) <= max(slack, 1e-9*math.Abs(was)) {
			c.equal[k] = 1
		}
	}
}

// poise writes the triggers at the instant, unless no comparison is at equality. One that an event
// has moved no longer is.
func (c *crossing) poise(instant float64, y, triggers []float64) (wrote bool) {
	c.margins.At(instant, y, c.present)
	for k := range c.equal {
		if c.present[2*k] != c.arrived[2*k] {
			c.equal[k] = 0
		}
		wrote = wrote || c.equal[k] != 0
	}
	if wrote {
		copy(c.extended, y)
		c.poised.At(instant, c.extended, triggers)
	}
	return wrote
}
