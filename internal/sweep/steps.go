package sweep

import (
	"github.com/pnodegen/pnodegen/internal/fault"
	"github.com/pnodegen/pnodegen/internal/machine"
	"github.com/pnodegen/pnodegen/internal/track"
	"gonum.org/v1/gonum/floats"
)

// setStep gives the point in slot k its step and ratio.
func (p *tape) setStep(k int, step, ratio float64) {
	point, f := p.point(k), &p.set.Point
	if p.field == nil {
		point[f.Step.Off], point[f.Ratio.Off] = step, ratio
		return
	}
	point[f.Step.Off*p.set.Lanes] = step
	p.fill(point, f.Ratio, ratio, p.vectors)
}

// setGrid gives the point in slot k the step and noise of grid point n.
func (p *tape) setGrid(k, n int) {
	step, ratio := p.StepAt(n)
	p.setStep(k, step, ratio)
	p.setNoise(k, n)
}

func (p *tape) setNoise(k, n int) {
	if p.NoiseWidth > 1 {
		p.put(p.point(k), p.set.Point.Noise, p.Row(p.Noise, n))
	} else {
		p.fill(p.point(k), p.set.Point.Noise, p.NoiseAt(n, 0), p.leaders)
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
	slope, jac := p.out[:p.D], p.out[p.D:]
	floats.Scale(step, slope)
	if p.put(point, f.F, slope); p.Jacobian == track.Zero {
		return
	}
	for i := range jac {
		// As in the full filter, a Jacobian that is not finite counts as 0.
		if jac[i] *= step; !fault.Finite(jac[i]) {
			jac[i] = 0
		}
	}
	p.put(point, f.Jac, jac)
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

// followers is a slot, without its first vector, as the argument of a kernel that runs once
// for each other vector.
func (p *tape) followers(slot []float64) machine.Arg {
	size := len(slot) / p.vectors
	return machine.Arg{Data: slot[size:], Stride: size}
}

func (p *tape) traces(k int) machine.Arg {
	return machine.Arg{Data: p.kept(k)[p.set.Lanes*p.set.Keep.Size:], Stride: p.set.Lanes * p.set.Trace.Size}
}

// forward filters from slot k to the next.
func (p *tape) forward(k int) {
	x, a, b := p.marginal, p.point(k), p.point(k+1)
	if !p.shared {
		p.caller.Run(p.set.Forward, p.vectors, p.across(x), p.across(a), p.across(b), p.across(p.kept(k)))
		return
	}
	gains := machine.Fixed(p.gains)
	p.caller.Run(p.set.Lead, 1, machine.Fixed(x), machine.Fixed(a), machine.Fixed(b), machine.Fixed(p.kept(k)), gains)
	p.caller.Run(p.set.Follow, p.vectors-1, p.followers(x), p.followers(a), p.followers(b), p.traces(k), gains)
}

// stepBack smooths from slot k+1 to slot k, and returns the result for slot k+1.
func (p *tape) stepBack(k int) []float64 {
	s, b, result := p.set, p.point(k+1), p.results[:p.width*p.set.Result.Size]
	if p.shared {
		p.caller.Run(s.Trail, p.vectors-1, p.followers(p.hindsight), p.traces(k), machine.Fixed(p.kept(k)),
			p.followers(b), p.followers(result), p.followers(p.tally))
	}
	p.caller.Run(s.Backward, p.leaders, p.across(p.hindsight), p.across(p.kept(k)), p.across(b), p.across(result), p.across(p.tally))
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
		p.put(p.point(k+1), s.Point.Y, p.Row(p.Lin, n+k+1))
		result, std := p.stepBack(k), p.Row(p.Std, n+k+1)
		p.get(p.Row(p.Mean, n+k+1), result, s.Result.Mean)
		if !p.shared {
			p.get(std, result, s.Result.Std)
			continue
		}
		for done := copy(std, result[s.Result.Std.Off*s.Lanes:][:s.Lanes]); done < len(std); {
			done += copy(std[done:], std[:done])
		}
	}
}
