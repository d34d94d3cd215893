package ensemble_test

import (
	"cmp"
	"math"
	"testing"

	"github.com/pnodegen/pnodegen/runtime"
)

// closedForm is a family of models in k, with the exact value of the first state.
type closedForm struct {
	name, text string
	from, to   float64 // of k
	end        float64
	exact      func(k, t float64) float64
	alone      float64 // the share of the members that may need a solve of their own
}

func bounce(k, t float64) float64 {
	fall := math.Sqrt(2 * 10 / 9.81)
	v := 9.81 * fall
	for t += fall; t > 2*v/9.81; v *= k {
		t -= 2 * v / 9.81
	}
	return v*t - 9.81*t*t/2
}

func spikes(k, t float64) float64 { return -k * math.Expm1(-math.Mod(t, math.Log(k/(k-1)))) }

func doses(k, t float64) (sum float64) {
	for given := 0.0; given <= min(t, 6); given += 2 {
		sum += 3 * math.Exp(-k*(t-given))
	}
	return sum
}

// rectified integrates |sin| from 0 to x.
func rectified(x float64) float64 {
	return 2*math.Floor(x/math.Pi) + 1 - math.Cos(math.Mod(x, math.Pi))
}

func kepler(e, t float64) float64 {
	anomaly := t
	for range 200 {
		anomaly -= (anomaly - e*math.Sin(anomaly) - t) / max(1-e*math.Cos(anomaly), 0.5)
	}
	return math.Cos(anomaly) - e
}

var closedForms = []closedForm{
	{"decay", "x' = -k*x\ninit x=1", 0, 60, 10, func(k, t float64) float64 { return math.Exp(-k * t) }, 0},
	{"growth", "x' = k*x\ninit x=1e-20", 0.1, 9, 10, func(k, t float64) float64 { return 1e-20 * math.Exp(k*t) }, 0},
	{"logistic", "x' = k*x*(1 - x)\ninit x=1e-12", 0.5, 40, 10, func(k, t float64) float64 { return 1 / (1 + (1e12-1)*math.Exp(-k*t)) }, 0},
	{"oscillator", "x' = v\nv' = -k^2*x\ninit x=1", 0.1, 100, 10, func(k, t float64) float64 { return math.Cos(k * t) }, 0},
	{"backward", "x' = k*x*cos(t)\ninit x=1", 0.1, 5, -20, func(k, t float64) float64 { return math.Exp(k * math.Sin(t)) }, 0},
	{"kepler", "x' = u\ny' = v\nu' = -x/(x^2 + y^2)^1.5\nv' = -y/(x^2 + y^2)^1.5\ninit x=1-k, v=sqrt((1+k)/(1-k))", 0, 0.9, 40, kepler, 0},
	{"near a pole", "x' = x^2\ninit x=k", 0.1, 0.999, 1, func(k, t float64) float64 { return k / (1 - k*t) }, 0},
	{"root", "x' = -k*sqrt(x)\ninit x=1", 0.1, 1.95, 1, func(k, t float64) float64 { return (1 - k*t/2) * (1 - k*t/2) }, 0},
	{"power from zero", "x' = y^k\ny' = 1", 0.3, 3.7, 2, func(k, t float64) float64 { return math.Pow(t, k+1) / (k + 1) }, 0},
	{"removable", "x' = (t - k)/sin(t - k)*sinc\nsinc = sin(t - k)/(t - k)", 0.1, 0.9, 1, func(_, t float64) float64 { return t }, 0.1},
	{"trough", "x' = k*(t - 5)*x\ninit x=1", 0.1, 40, 10, func(k, t float64) float64 { return math.Exp(k * (t*t/2 - 5*t)) }, 0},
	{"error function", "x' = erf(k*t)", 0.1, 9, 2, func(k, t float64) float64 {
		return t*math.Erf(k*t) + math.Expm1(-k*k*t*t)/(k*math.SqrtPi)
	}, 0},
	{"stiff and forced", "x' = -10^k*(x - cos(t)) - sin(t)", 0, 9, 10, func(k, t float64) float64 {
		return math.Cos(t) - math.Exp(-math.Pow(10, k)*t)
	}, 0},
	{"stiff pair", "x' = -(10^k + 2)*x + 10^k*y^2\ny' = x - y - y^2\ninit x=1, y=1", 0, 8, 4, func(_, t float64) float64 { return math.Exp(-2 * t) }, 0},
	{"step in time", "x' = heav(t - k) - x", 0, 10, 10, func(k, t float64) float64 { return -math.Expm1(-max(t-k, 0)) }, 0},
	{"short pulse", "x' = if((t > k) & (t < (k + 1e-3)))then(1e3)else(0)", 0.1, 9.3, 10, func(k, t float64) float64 { return min(max(t-k, 0)*1e3, 1) }, 0.5},
	{"bump", "x' = exp(-1e4*(t - k)^2)", 1, 9, 10, func(k, t float64) float64 { return math.SqrtPi / 200 * math.Erfc(100*(k-t)) }, 0},
	{"rectifier", "x' = abs(y)\ny' = k*z\nz' = -k*y\ninit z=1", 0.2, 7, 10, func(k, t float64) float64 { return rectified(k*t) / k }, 0},
	{"saturation", "x' = min(k, 5 - x)", 0.6, 4, 10, func(k, t float64) float64 { return min(k*t, 5-k) + k*-math.Expm1(-max(t-(5-k)/k, 0)) }, 0},
	{"narrow window", "x' = if((y - k)^2 < 1e-8)then(1)else(0)\ny' = 1", 0.1, 9.3, 10, func(k, t float64) float64 { return min(max(t-k+1e-4, 0), 2e-4) }, 0},
	{"quick guard", "x' = heav(y - sin(k*t))\ny' = 0\ninit y=-0.98", 1, 40, 10, func(k, t float64) float64 {
		half, phase := math.Acos(0.98), math.Mod(k*t, 2*math.Pi)
		return (math.Floor(k*t/(2*math.Pi))*2*half + min(max(phase-1.5*math.Pi+half, 0), 2*half)) / k
	}, 0},
	{"stairs", "x' = flr(y)\ny' = k", 0.05, 2, 10, func(k, t float64) float64 {
		n := math.Floor(k * t)
		return (n*(n-1)/2 + n*(k*t-n)) / k
	}, 0},
	{"doses", "x' = -k*x\nat 0:2:6 do x = x + 3", 0.01, 8, 10, doses, 0},
	{"ball", "x' = v\nv' = -9.81\ninit x=10\nwhen x < 0 do v = -k*v", 0.8, 1, 10, bounce, 0},
	{"spikes", "x' = k - x\nwhen x > 1 do x = 0", 1.01, 9, 10, spikes, 0},
	{"queued", "x' = -k*x\ninit x=1\nwhen t >= 2, persistent do x = triggered(2*x)\nwhen t > 5, persistent do x = 3*x", 0, 2, 10, func(k, t float64) float64 {
		return math.Exp(-k*t) * (1 + math.Floor(min(t/2, 1))) * (1 + 2*math.Ceil(min(max(t-5, 0), 1)))
	}, 0},
	{"queued spikes", "x' = k - x\nwhen x >= 1, persistent do x = triggered(x) - 1", 1.01, 9, 10, spikes, 0},
	{"delayed", "x' = k\nwhen x > 1, after 20 do x = 0", 0.01, 0.2, 10, func(k, t float64) float64 { return k * t }, 0.6},
	{"table", "table f % 11 0 10 t^2\nx' = f(k*t)\naux rate = f(k*t)", 0.1, 1, 10, func(k, t float64) float64 {
		n := math.Floor(k * t)
		return (n*n*n/3 + n/6 + (k*t-n)*(n*n+(k*t-n)*(n+0.5))) / k
	}, 0},
	{"sliding", "x' = -k*sign(x)\ninit x=1", 0.01, 0.2, 10, func(k, t float64) float64 { return max(1-k*t, 0) }, 0.6},
}

// With -v this prints the table in docs/accuracy.md.
func TestClosedForms(t *testing.T) {
	const members = 101
	for _, rtol := range []float64{0, 1e-3, 1e-10} {
		var all calibration
		for _, c := range closedForms {
			ks, at := linspace(c.from, c.to, members), linspace(0, c.end, 11)
			job := sweep(t, "par k=0.5\n"+c.text, "k", ks, runtime.Options{At: at, RTol: rtol, ATol: rtol / 1e3})
			job.Problem.T1 = c.end
			var own calibration
			for n, m := range collect(t, job) {
				c.check(t, ks[n], cmp.Or(rtol, runtime.DefaultRTol), m, &own, &all)
			}
			if float64(members-own.rode) > c.alone*members || own.share() < 0.9 {
				t.Errorf("%s at %g: %d members ride, with %.1f%% of the errors within three bars", c.name, rtol, own.rode, 100*own.share())
			}
			t.Logf("%g | %s | %d | %d | %.1f%% | %.2g |", rtol, c.name, own.rode, len(own.ratios), 100*own.share(), own.median())
		}
		if all.share() < 0.98 || all.median() < 0.5 || all.median() > 15 {
			t.Errorf("the bars are not calibrated at %g", rtol)
		}
		t.Logf("%g | all | %d of %d | %d | %.1f%% | %.2g |", rtol, all.rode, all.members, len(all.ratios), 100*all.share(), all.median())
	}
}

func (c *closedForm) check(t *testing.T, k, rtol float64, m member, bars ...*calibration) {
	if m.Err != nil {
		t.Errorf("%s at %g with k = %v: %v", c.name, rtol, k, m.Err)
		return
	}
	peak, d := 0.0, len(m.mean)/len(m.t)
	for _, time := range linspace(0, c.end, 201) {
		peak = max(peak, math.Abs(c.exact(k, time)))
	}
	for n, time := range m.t {
		want := c.exact(k, time)
		off := math.Abs(m.mean[n*d] - want)
		if !(off <= rtol*(1e-3+peak)) {
			t.Errorf("%s at %g with k = %v: x(%v) = %v ± %v, want %v", c.name, rtol, k, time, m.mean[n*d], m.std[n*d], want)
		}
		for _, b := range bars {
			if m.InLanes && off > 3e-13*peak+1e-14 {
				b.add(m.std[n*d], off)
			}
		}
	}
	for _, b := range bars {
		if b.members++; m.InLanes {
			b.rode++
		}
	}
}
