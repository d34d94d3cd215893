package pilot

import (
	"math"

	"github.com/pnodegen/pnodegen/internal/fault"
)

// explicit steps with Dormand and Prince's method of order 8.
type explicit struct {
	*march
	// slopes[i][s] is state i's slope at stage s less that at stage 0. The large weights
	// then multiply small numbers, and a constant slope gives no rounding at all.
	slopes     [][stages]float64
	arg, value []float64
	// stiffness is the last step times an estimate of the Jacobian's spectral radius.
	stiffness float64
}

// firstWeight is the first stage after 0 that each stage uses.
var firstWeight = [stages]int{0, 1, 1, 2, 2, 3, 3, 3, 3, 3, 3, 3, 5, 5, 5, 5}

func weigh(weights []float64, slopes *[stages]float64, first int) float64 {
	sum := 0.0
	for s := first; s < len(weights); s++ {
		sum += weights[s] * slopes[s%stages]
	}
	return sum
}

func (e *explicit) stage(s int, h, end float64) {
	t, y, f, arg, value := e.t+stageTimes[s]*h, e.y, e.f, e.arg, e.value
	weights, first, c := stageWeights[s], firstWeight[s], stageTimes[s]
	if c == 1 {
		t = end
	}
	if s == endStage {
		for i := range e.slopes {
			e.rise[i] = h * (f[i] + weigh(weights, &e.slopes[i], first))
		}
		arg, value = e.land(), e.nextF
	} else {
		for i := range e.slopes {
			arg[i] = y[i] + h*(c*f[i]+weigh(weights, &e.slopes[i], first))
		}
	}
	e.field.At(t, arg, value)
	for i := range e.slopes {
		e.slopes[i][s] = value[i] - f[i]
	}
}

func (e *explicit) try(end float64) float64 {
	h := end - e.t
	for s := 1; s <= endStage; s++ {
		e.stage(s, h, end)
	}
	var worst5, worst3, apart, differ float64
	for i := range e.slopes {
		slopes, weight := &e.slopes[i], 1/e.allowed(i)
		e5 := math.Abs(weigh(error5, slopes, 5))*weight + 0*slopes[endStage]
		if !fault.Finite(e5) {
			e.worst = i
			return math.NaN()
		}
		if e5 > worst5 {
			worst5, e.worst = e5, i
		}
		worst3 = max(worst3, math.Abs(weigh(error3, slopes, 5))*weight)
		// The last two stages are at one time, so they sample the Jacobian.
		dy, df := (e.nextY[i]-e.arg[i])*weight, (slopes[endStage]-slopes[endStage-1])*weight
		apart, differ = apart+dy*dy, differ+df*df
	}
	e.stiffness = math.Abs(h) * math.Sqrt(differ/(apart+1e-300))
	ratio := worst3 / (worst5 + 1e-300)
	err := math.Abs(h) * worst5 / math.Sqrt(1+0.01*ratio*ratio)
	if err <= 1 {
		return err + e.interpolate(h, end)
	}
	return err
}

// interpolate sets the step's polynomial. It returns 0, or NaN if that is not finite.
func (e *explicit) interpolate(h, end float64) (poison float64) {
	for s := endStage + 1; s < stages; s++ {
		e.stage(s, h, end)
	}
	d, p := len(e.y), e.powers
	for i := range e.slopes {
		slopes := &e.slopes[i]
		// The published form is theta (rise + (1-theta) (b1 + theta (b2 + (1-theta) (b3 + ...
		b1 := h*e.f[i] - e.rise[i]
		b2 := -2*b1 - h*slopes[endStage]
		b3, b4 := h*weigh(denseWeights[0], slopes, 5), h*weigh(denseWeights[1], slopes, 5)
		b5, b6 := h*weigh(denseWeights[2], slopes, 5), h*weigh(denseWeights[3], slopes, 5)
		p[i], p[d+i], p[2*d+i], p[3*d+i] = e.y[i], h*e.f[i], b2+b3-b1, b4+b5-b2-2*b3
		p[4*d+i], p[5*d+i], p[6*d+i], p[7*d+i] = b3-2*b4-3*b5+b6, b4+3*b5-3*b6, 3*b6-b5, -b6
		if poison += 0 * b6; poison != 0 {
			e.worst = i
			break
		}
	}
	return poison
}
