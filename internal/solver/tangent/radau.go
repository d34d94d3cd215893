package tangent

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/mat"
)

// rule is a Radau IIA collocation. It damps what is stiff, and the derivatives obey a linear ODE, so
// a step is one linear solve.
type rule struct {
	nodes []float64
	// slope has a row for each node and a last one for the start: the polynomial's slope there,
	// for a unit rise at each node.
	slope mat.Dense
}

var (
	coarse = sync.OnceValue(func() *rule { return newRule((4-math.Sqrt(6))/10, (4+math.Sqrt(6))/10, 1) })
	fine   = sync.OnceValue(func() *rule { return newRule(0.08858795951270395, 0.4094668644407347, 0.787659461760847, 1) })
)

func newRule(nodes ...float64) *rule {
	n, r := len(nodes), &rule{nodes: nodes}
	values, slopes := mat.NewDense(n, n, nil), mat.NewDense(n+1, n, nil)
	for i, c := range nodes {
		for k := range n {
			values.Set(i, k, math.Pow(c, float64(k+1)))
			slopes.Set(i, k, float64(k+1)*math.Pow(c, float64(k)))
		}
	}
	slopes.Set(n, 0, 1)
	_ = values.Inverse(values) // the nodes differ
	r.slope.Mul(slopes, values)
	return r
}

// place adds -h times row i of the field's Jacobian to a row of a system, which has that many
// unknowns for each state. It adds h times the derivatives' slope at the step's start to its side.
func (c *Carrier) place(s *system, i, stride, offset int, h float64) {
	row := s.rows[i*stride+offset]
	for k, j := range c.field.Sparsity[i] {
		if j < c.d {
			row[j*stride+offset] -= h * c.field.Slopes[i][k]
		}
	}
	c.field.Add(row[len(s.rows):], h, i, c.S, c.seeds, nil)
}

// linearise evaluates the field on the curve, unless it stands there: a step starts at the last one's last node.
func (c *Carrier) linearise(t float64) {
	if t != c.linearised {
		c.piece = c.curve.Walk(c.piece, t, c.y)
		c.field.At(t, c.y)
		c.linearised = t
	}
}

// try finds the rises of a step to that time, and returns its error over what is allowed. That is
// the polynomial's defect at the start, damped as the step would damp it (Hairer and Wanner, IV.8).
func (c *Carrier) try(end float64) float64 {
	const rate = 4
	h, n := end-c.t, len(c.rule.nodes)
	c.stages.reset()
	c.defect.reset()
	c.linearise(c.t)
	for i := range c.d {
		c.defect.rows[i][i] = rate
		c.place(&c.defect, i, 1, 0, h)
	}
	for m, node := range c.rule.nodes {
		c.linearise(end - (1-node)*h)
		for i := range c.d {
			copy(c.stages.rows[i*n+m][i*n:], c.rule.slope.RawRowView(m))
			c.place(&c.stages, i, n, m, h)
		}
	}
	eliminate(c.stages.rows)
	for i := range c.d {
		for m, weight := range c.rule.slope.RawRowView(n) {
			addScaled(c.defect.side(i), -weight, c.stages.side(i*n+m))
		}
	}
	eliminate(c.defect.rows)

	copy(c.nextPeaks, c.peaks)
	clear(c.errors)
	for i, weight := range c.weights {
		now, rise, defect := c.S.Row(i), c.rise(i), c.defect.side(i)
		for k := range now {
			if v := weight * math.Abs(now[k]+rise[k]); v > c.nextPeaks[k] {
				c.nextPeaks[k] = v
			}
			if v := weight * math.Abs(defect[k]); !(v <= c.errors[k]) {
				c.errors[k] = v
			}
		}
	}
	worst := 0.0
	for k, err := range c.errors {
		worst = max(worst, err/(c.tolerance*c.nextPeaks[k]+c.floors[k]))
	}
	return worst
}

func (c *Carrier) rise(i int) []float64 { return c.stages.side((i+1)*len(c.rule.nodes) - 1) }
