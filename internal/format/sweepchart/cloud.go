package sweepchart

import (
	"math"
	"math/rand/v2"

	"github.com/pnodegen/pnodegen/internal/format/chart"
)

// How many points the clouds of results share, and those of extremes.
const resultRoom, extremeRoom = 100_000, 600_000

type point struct{ x, y, bar float64 }

// cloud holds points. Of more than it has room for, it holds a fair sample, which is the same in every run.
type cloud struct {
	points []point
	seen   uint64
	random rand.PCG
}

func (c *cloud) add(p point, room int) {
	if math.IsNaN(p.y) {
		return
	}
	if c.seen++; len(c.points) < room {
		c.points = append(c.points, p)
	} else if k := c.random.Uint64() % c.seen; k < uint64(len(c.points)) {
		c.points[k] = p
	}
}

func (c *cloud) layer(name string, colour int) chart.Layer {
	l := chart.Layer{Name: name, Colour: colour, Points: true}
	for _, p := range c.points {
		l.X, l.Y = append(l.X, p.x), append(l.Y, p.y)
	}
	return l
}

// withBars is layer, with two standard deviations to either side.
func (c *cloud) withBars(name string, colour int) chart.Layer {
	l := c.layer(name, colour)
	for _, p := range c.points {
		l.Lower, l.Upper = append(l.Lower, p.y-2*p.bar), append(l.Upper, p.y+2*p.bar)
	}
	return l
}
