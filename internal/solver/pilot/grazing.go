package pilot

import "math"

// grazing finds a condition that holds for only a moment within a step, such as that of a peak
// which barely passes a threshold. It looks wherever a guard stops nearing zero and turns away.
type grazing struct {
	y, slope        []float64
	values, changes []float64 // at the last sample
	still, paces    []float64 // see drive
}

// grazingSamples is how many parts of a step are searched for a turn.
const grazingSamples = 4

// find returns the share of the step just tried at which some switch has flipped, or 0.
func (g *grazing) find(m *March, to float64) float64 {
	if g.y == nil {
		g.y, g.slope = make([]float64, len(m.y)), make([]float64, len(m.y))
	}
	at := func(theta float64) (values, changes []float64) {
		evaluate(g.y, m.powers, theta)
		differentiate(g.slope, m.powers, theta)
		return m.slide.Guards(m.t+theta*(to-m.t), g.y, to-m.t, g.slope)
	}
	const part = 1.0 / grazingSamples
	for n := range grazingSamples + 1 {
		values, changes := at(float64(n) * part)
		for k := 0; n > 0 && k < len(values); k++ {
			// A guard must be able to reach zero at the pace that it has on either side.
			if g.values[k]*g.changes[k] > 0 || !opposite(g.changes[k], changes[k]) ||
				math.Abs(g.values[k]) > 2*part*max(math.Abs(g.changes[k]), math.Abs(changes[k])) {
				continue
			}
			low, high := float64(n-1)*part, float64(n)*part
			for high-low > 1e-9*high && high > 1e-15 {
				if _, middle := at((low + high) / 2); opposite(middle[k], g.changes[k]) {
					high = (low + high) / 2
				} else {
					low = (low + high) / 2
				}
			}
			if m.finder.differs(m, m.t+high*(to-m.t), g.y) {
				return high
			}
			values, changes = at(float64(n) * part)
		}
		g.values, g.changes = append(g.values[:0], values...), append(g.changes[:0], changes...)
	}
	return 0
}

// differentiate writes to slope the polynomial's derivative by theta, pairing the terms as evaluate does.
func differentiate(slope, powers []float64, theta float64) {
	d, square := len(slope), theta*theta
	p1, p2, p3, p4 := powers[d:][:d], powers[2*d:][:d], powers[3*d:][:d], powers[4*d:][:d]
	p5, p6, p7 := powers[5*d:][:d], powers[6*d:][:d], powers[7*d:][:d]
	for i := range slope {
		high := 5*p5[i] + theta*(6*p6[i]) + square*(7*p7[i])
		slope[i] = p1[i] + theta*(2*p2[i]) + square*(3*p3[i]+theta*(4*p4[i])+square*high)
	}
}
