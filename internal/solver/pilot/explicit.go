package pilot

import (
	"math"

	"github.com/pnodegen/pnodegen/internal/base/fault"
)

// explicit steps with Dormand and Prince's method of order 8.
type explicit struct {
	*March
	// slopes[i][s] is state i's slope at stage s less that at stage 0. The large weights
	// then multiply small numbers, and a constant slope gives no rounding at all.
	slopes     []weights
	padded     []weights // a row of zeros, and then slopes
	arg, value []float64 // side by side
	attempts   int
	fused      *fused // nil until it pays
	// stiffness is the last step times an estimate of the Jacobian's spectral radius.
	stiffness float64
}

func newExplicit(m *March) explicit {
	d := len(m.y)
	take, padded := carve(2*d), make([]weights, d+1)
	return explicit{March: m, slopes: padded[1:], padded: padded, arg: take(d), value: take(d)}
}

// unstable is about the step, in the fastest time scale, from which the method amplifies that mode.
const unstable = 6

// roughest is in units of the error that a step may have.
const roughest = 3e4

// weights has a number for each stage.
type weights = [stages]float64

// A stage uses a run of the ones before it. Summing a fixed run, padded with zero weights, is
// faster than a loop over the true one.

func early(w, k *weights) float64 { return w[1]*k[1] + w[2]*k[2] + w[3]*k[3] }

func middle(w, k *weights) float64 { return w[3]*k[3] + w[4]*k[4] }

func late(w, k *weights) float64 {
	return (w[5]*k[5] + w[6]*k[6] + w[7]*k[7]) + (w[8]*k[8] + w[9]*k[9])
}

func final(w, k *weights) float64 { return w[10]*k[10] + w[11]*k[11] }

func extra(w, k *weights) float64 {
	return (w[12]*k[12] + w[13]*k[13]) + (w[14]*k[14] + w[15]*k[15])
}

func (e *explicit) stage(s int, h, end float64) {
	slopes, w, c := e.slopes, &stageWeights[s], stageTimes[s]
	y, f, arg, value := e.y[:len(slopes)], e.f[:len(slopes)], e.arg[:len(slopes)], e.value[:len(slopes)]
	switch {
	case s <= 4:
		for i := range slopes {
			arg[i] = y[i] + h*(c*f[i]+early(w, &slopes[i]))
		}
	case s <= 10:
		for i := range slopes {
			arg[i] = y[i] + h*(c*f[i]+middle(w, &slopes[i])+late(w, &slopes[i]))
		}
	case s < endStage:
		for i := range slopes {
			arg[i] = y[i] + h*(c*f[i]+middle(w, &slopes[i])+late(w, &slopes[i])+final(w, &slopes[i]))
		}
	case s == endStage:
		for i := range slopes {
			e.rise[i] = h * (f[i] + (late(w, &slopes[i]) + final(w, &slopes[i])))
		}
		arg, value = e.land(), e.nextF[:len(slopes)]
	default:
		for i := range slopes {
			arg[i] = y[i] + h*(c*f[i]+late(w, &slopes[i])+final(w, &slopes[i])+extra(w, &slopes[i]))
		}
	}
	if t := e.stageTime(s, h, end); e.Inputs == nil {
		e.eval(t, arg, value) // a call less
	} else {
		e.evalWithin(c*h, t, arg, value)
	}
	for i := range slopes {
		slopes[i][s%stages] = value[i] - f[i]
	}
}

func (e *explicit) stageTime(s int, h, end float64) float64 {
	if c := stageTimes[s]; c != 1 {
		return e.t + c*h
	}
	return end
}

// estimate is the difference from an embedded method.
func estimate(w, k *weights) float64 { return math.Abs(late(w, k) + final(w, k)) }

func (e *explicit) try(end float64) float64 {
	if e.attempts++; e.attempts == fuseAfter || e.attempts == 1 && !e.Model.Once {
		e.fused = newFused(e.Model)
	}
	err := e.attempt(end)
	if !fault.Finite(err) {
		clear(e.slopes) // a zero weight would not hide what is left in them
	}
	return err
}

func (e *explicit) attempt(end float64) float64 {
	h := end - e.t
	e.run(1, endStage, h, end)
	e.stage(endStage, h, end)
	var worst5, worst3, apart, differ float64
	for i := range e.slopes {
		slopes, weight := &e.slopes[i], 1/e.budget.allowed(i, e.nextY[i])
		e5 := estimate(&error5, slopes)*weight + 0*slopes[endStage]
		if !fault.Finite(e5) {
			e.worst = i
			return math.NaN()
		}
		if e5 > worst5 {
			worst5, e.worst = e5, i
		}
		if e3 := estimate(&error3, slopes) * weight; e3 > worst3 {
			worst3 = e3
		}
		// The last two stages are at one time, so they sample the Jacobian.
		dy, df := (e.nextY[i]-e.arg[i])*weight, (slopes[endStage]-slopes[endStage-1])*weight
		apart, differ = apart+dy*dy, differ+df*df
	}
	e.stiffness = math.Abs(h) * math.Sqrt(differ/(apart+1e-300))
	ratio := worst3 / (worst5 + 1e-300)
	if e.stiffness > unstable {
		ratio = 0 // the estimate of order 3 is of the smooth part, and would mask a mode that grows
	}
	err := math.Abs(h) * worst5 / math.Sqrt(1+0.01*ratio*ratio)
	if err <= 1 && (!e.Shaken || e.stiffness > 1 || e.finder.branches != nil || e.Inputs != nil) {
		return max(err, e.interpolate(h, end))
	}
	return err
}

// interpolate sets the step's polynomial. It returns the highest coefficient over what a
// smooth solution may have there: the polynomial amplifies a stiff mode far more than the step does.
func (e *explicit) interpolate(h, end float64) (excess float64) {
	e.run(endStage+1, stages, h, end)
	d, p := len(e.y), e.powers
	for i := range e.slopes {
		slopes := &e.slopes[i]
		// The published form is theta (rise + (1-theta) (b1 + theta (b2 + (1-theta) (b3 + ...
		b1 := h*e.f[i] - e.rise[i]
		b2 := -2*b1 - h*slopes[endStage]
		var b [4]float64
		for k := range b {
			w := &denseWeights[k]
			b[k] = h * (late(w, slopes) + final(w, slopes) + extra(w, slopes))
		}
		b3, b4, b5, b6 := b[0], b[1], b[2], b[3]
		p[i], p[d+i], p[2*d+i], p[3*d+i] = e.y[i], h*e.f[i], b2+b3-b1, b4+b5-b2-2*b3
		p[4*d+i], p[5*d+i], p[6*d+i], p[7*d+i] = b3-2*b4-3*b5+b6, b4+3*b5-3*b6, 3*b6-b5, -b6
		if !(math.Abs(b6) <= roughest*e.budget.allowed(i, e.nextY[i])) {
			e.worst, excess = i, max(excess, math.Abs(b6)/(roughest*e.budget.allowed(i, e.nextY[i])))
		}
	}
	return excess
}

// creep tries one of the last, minute steps up to a switch by Heun's method, at a fraction of the
// cost. It reports whether even Euler's would have been good enough.
func (e *explicit) creep(end float64) bool {
	h, d := end-e.t, len(e.y)
	for i, f := range e.f {
		e.rise[i] = h * f
	}
	e.line(e.y)
	e.eval(end, e.land(), e.nextF)
	for i, f := range e.f {
		bend := h / 2 * (e.nextF[i] - f)
		if !(math.Abs(bend) <= 0.01*e.budget.allowed(i, e.nextY[i])) {
			return false
		}
		e.powers[2*d+i], e.rise[i] = bend, e.rise[i]+bend
	}
	e.eval(end, e.land(), e.nextF)
	return true
}
