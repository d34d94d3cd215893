package pilot

import "math"

// A guard such as x - sin(30*t) can be far quicker than the field, which is all that the error test sees.

// shortestDrive is the share of the span down to which a step is halved to follow one.
const shortestDrive = 1e-7

// drive reports whether time itself moves some guard on the step just tried, and if so, whether it turns
// one that is within reach of zero too often for the step's samples to tell.
func (g *grazing) drive(m *March, to float64) (driven, unresolved bool) {
	if g.still == nil {
		g.still = make([]float64, len(m.y))
	}
	h := to - m.t
	at := func(theta float64) (values, changes []float64) { return m.slide.Guards(m.t+theta*h, m.y, h, g.still) }
	_, changes := at(1 - 1/math.Phi)
	for _, change := range changes {
		driven = driven || change != 0
	}
	if !driven || math.Abs(h) < shortestDrive*math.Abs(m.T1-m.T0) {
		return driven, false
	}
	n := len(changes)
	g.paces = g.paces[:0]
	for sample := range grazingSamples + 1 {
		values, changes := at(float64(sample) / grazingSamples)
		g.paces = append(append(g.paces, values...), changes...)
	}
	// The states' own motion may bring a guard within reach.
	ends, _ := m.slide.Guards(to, m.nextY, h, g.still)
	for k, end := range ends {
		nearest, fastest, bend := math.Abs(end), 0.0, 0.0
		for at := k; at < len(g.paces); at += 2 * n {
			nearest, fastest = min(nearest, math.Abs(g.paces[at])), max(fastest, math.Abs(g.paces[at+n]))
			if at >= 4*n {
				bend = max(bend, math.Abs(g.paces[at+n]-2*g.paces[at-n]+g.paces[at-3*n]))
			}
		}
		unresolved = unresolved || nearest < fastest && bend > fastest
	}
	return true, unresolved
}
