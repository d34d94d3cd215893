package fit_test

import (
	"math"
	"testing"

	"github.com/pnodegen/pnodegen/internal/fit"
	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

const line = "param a = 1, b = 1; x' = a; init x = b; time 0 to 10"

// A straight line has the textbook's bars, and its profile gives the same interval.
func TestLineMatchesRegression(t *testing.T) {
	const n = 12
	p := problem(t, line, "a", "b")
	data := sample(fit.Datum{T: 10, Sigma: freeNoise(p)}, n, 0.5, 1, func(t float64) float64 { return 3 - 2*t })
	p.Experiments[0].Data = data
	var x, y []float64
	for _, d := range data {
		x, y = append(x, d.T), append(y, d.Value)
	}
	intercept, slope := stat.LinearRegression(x, y, nil, false)
	mean, variance := stat.PopMeanVariance(x, nil)
	sse := (1 - stat.RSquared(x, y, nil, intercept, slope)) * n * stat.PopVariance(y, nil)
	std := math.Sqrt(sse / (n - 2) / (n * variance))
	for _, profile := range []bool{false, true} {
		r := run(t, p, fit.Options{Profile: profile})
		a, b, noise := r.Estimates[0], r.Estimates[1], r.Estimates[2]
		near(t, "the slope", a.Value, slope, 1e-7)
		near(t, "the intercept", b.Value, intercept, 1e-7)
		near(t, "the slope's std", a.Std, std, 1e-6)
		near(t, "half the interval", a.Upper-a.Value, 2.228139*std, 0.01)
		near(t, "the other half", a.Value-a.Lower, 2.228139*std, 0.01)
		near(t, "the correlation", r.Correlation[0][1], -mean/math.Sqrt(variance+mean*mean), 1e-6)
		near(t, "the noise", noise.Value, math.Sqrt(sse/n), 1e-6)
		near(t, "the noise's upper end", noise.Upper, math.Sqrt(sse/distuv.ChiSquared{K: n - 2}.Quantile(0.025)), 1e-4)
		curves, err := r.Curves(t.Context(), 0, []float64{0, mean})
		modeltest.Must(t, err)
		near(t, "the band in the middle", curves[0].Std[1], math.Sqrt(sse/(n-2)/n), 1e-6)
		if !r.Converged || r.Warnings != nil || profile != (a.Profile != nil) {
			t.Errorf("converged %v, with %q and the profile %v", r.Converged, r.Warnings, a.Profile)
		}
	}
}

func TestIntervalsCoverTheTruth(t *testing.T) {
	for _, c := range []struct {
		name, text string
		like       fit.Datum
		n          int
		noise      float64
		curve      func(t float64) float64
	}{
		{"logistic", "x' = a*x*(1 - x/b); init x = 0.1", fit.Datum{T: 8}, 15, 0.1, func(t float64) float64 { return 2 / (1 + 19*math.Exp(-0.9*t)) }},
		{"log-normal", "x' = -b*x; y' = b*x - a*y; init x = 1, y = 0", fit.Datum{T: 8, Column: 1, Transform: fit.Ln}, 10, 0.1, func(t float64) float64 {
			return 2 / 1.1 * (math.Exp(-0.9*t) - math.Exp(-2*t))
		}},
		{"oscillator", "x'' = -b^2*(x - a); init x = 0, x' = 0", fit.Datum{T: 20, Sigma: fit.Fixed(0.2)}, 60, 0.2, func(t float64) float64 { return 0.9 * (1 - math.Cos(2*t)) }},
	} {
		p := problem(t, "param a = 0.5, b = 3; time 0 to 1; "+c.text, "a", "b")
		if c.like.Sigma == (fit.Value{}) {
			c.like.Sigma = freeNoise(p)
		}
		truth, covered, warned := []float64{0.9, 2, c.noise}, make([]int, len(p.Unknowns)), 0
		for seed := range uint64(200) {
			p.Experiments[0].Data = sample(c.like, c.n, c.noise, seed, c.curve)
			r := run(t, p, fit.Options{Starts: 1})
			for k, e := range r.Estimates {
				if e.Lower <= truth[k] && truth[k] <= e.Upper {
					covered[k]++
				}
			}
			if r.Warnings != nil {
				warned++
			}
		}
		for k, count := range covered {
			if count < 180 || count > 198 || warned > 4 {
				t.Errorf("%s: %s is covered %d times of 200, and %d fits warn", c.name, p.Unknowns[k].Name, count, warned)
			}
		}
	}
}

func decay(t float64) float64 { return math.Exp(-0.6 * t) }

func TestVerdicts(t *testing.T) {
	for _, c := range []struct {
		text  string
		noise float64
		upper float64 // of a
		want  [3]fit.Verdict
	}{
		{"x' = -a*b*x; init x = c", 0.01, inf, [3]fit.Verdict{fit.Undetermined, fit.Undetermined}},
		{"x' = -a*b*x; init x = c", 0, inf, [3]fit.Verdict{fit.Undetermined, fit.Undetermined}},
		{"x' = -(a + 1e3*b - 1e3)*x; init x = c", 0.01, inf, [3]fit.Verdict{fit.Undetermined, fit.Undetermined}},
		{"x' = -a*x; y' = b; init x = c, y = 0", 0.01, inf, [3]fit.Verdict{1: fit.Undetermined}},
		{"x' = -a*x; y' = b; init x = c, y = 0", 0.01, 0.58, [3]fit.Verdict{fit.AtBound, fit.Undetermined}},
	} {
		for _, profile := range []bool{false, true} {
			p := problem(t, "param a = 0.5, b = 1, c = 2; time 0 to 5; "+c.text, "a", "b", "c")
			p.Experiments[0].Data, p.Unknowns[0].Upper = sample(fit.Datum{T: 5, Sigma: freeNoise(p)}, 20, c.noise, 1, decay), c.upper
			r := run(t, p, fit.Options{Profile: profile, Starts: 2})
			for k, want := range c.want {
				if e := r.Estimates[k]; e.Verdict != want || math.IsNaN(e.Std) != (want != fit.Determined) || want != fit.Determined && !warns(r, e.Name) {
					t.Errorf("%s: %+v, want the verdict %v; %q", c.text, e, want, r.Warnings)
				}
			}
			near(t, "c", r.Estimates[2].Value, 1, 0.03)
			if !r.Converged {
				t.Errorf("%s did not converge", c.text)
			}
		}
	}
}

// With data that have no noise, the solver's error is what is left.
func TestBarsHoldTheSolversError(t *testing.T) {
	p := problem(t, "param a = 3; x'' = -a*x; init x = 1, x' = 0; time 0 to 1", "a")
	p.Experiments[0].Data = sample(fit.Datum{T: 300, Sigma: fit.Fixed(1e-13)}, 900, 0, 1, func(t float64) float64 { return math.Cos(2 * t) })
	r := run(t, p, fit.Options{})
	if e := r.Estimates[0]; !r.Converged || e.SolverStd < e.Std/2 || math.Abs(e.Value-4) > 2*e.Std || e.Std > 1e-8 {
		t.Errorf("%+v, %q", e, r.Warnings)
	}
}

func TestPriorCombinesWithData(t *testing.T) {
	p := problem(t, "param b = 1; x' = 0; init x = b; time 0 to 1", "b")
	p.Experiments[0].Data = []fit.Datum{{T: 1, Value: 2, Sigma: fit.Fixed(0.3)}}
	p.Unknowns[0].Prior = fit.Prior{Shape: fit.Normal, Centre: 3, Width: 0.4}
	e := run(t, p, fit.Options{}).Estimates[0]
	near(t, "the mean", e.Value, (2*0.16+3*0.09)/0.25, 1e-7)
	near(t, "the std", e.Std, 0.3*0.4/0.5, 1e-7)
}

func TestWarnings(t *testing.T) {
	straight := func(t float64) float64 { return 1 + t }
	for want, data := range map[string][]fit.Datum{
		"not noise":          sample(fit.Datum{T: 10, Sigma: fit.Fixed(0.3)}, 25, 0.05, 1, func(t float64) float64 { return t * t / 20 }),
		"grow with its size": sample(fit.Datum{T: 99, Sigma: fit.Fixed(1)}, 150, 0, 1, func(t float64) float64 { return t * (1 + 0.05*math.Sin(1e3*t)) }),
		"too narrow":         sample(fit.Datum{T: 10, Sigma: fit.Fixed(0.01)}, 25, 0.1, 1, straight),
		"at t = 2 is 30,":    append(sample(fit.Datum{T: 10, Sigma: fit.Fixed(1)}, 90, 1, 1, straight), fit.Datum{T: 2, Value: 30, Sigma: fit.Fixed(1)}),
	} {
		p := problem(t, line, "a", "b")
		p.Experiments[0].Data = data
		if r := run(t, p, fit.Options{}); !warns(r, want) {
			t.Errorf("got %q, want %q", r.Warnings, want)
		}
	}
}

// The two rates of an oral dose can change places. The guess picks one, and the other is named.
func TestTwinOptimumIsNamed(t *testing.T) {
	p := problem(t, "param a = 1.5, b = 0.7, v = 1; x' = -a*x; y' = a*x - b*y; aux c = y/v; init x = 1, y = 0; time 0 to 1", "a", "b", "v")
	p.Experiments[0].Data = sample(fit.Datum{T: 8, Column: 2, Sigma: fit.Fixed(0.01)}, 16, 0.01, 1, func(t float64) float64 {
		return 2 / 1.4 * (decay(t) - math.Exp(-2*t))
	})
	r := run(t, p, fit.Options{Starts: 16})
	near(t, "a", r.Estimates[0].Value, 2, 0.15)
	if !warns(r, "another optimum") {
		t.Errorf("got %q", r.Warnings)
	}
}
