package fit_test

import (
	"math"
	"testing"

	"github.com/pnodegen/pnodegen/internal/fit"
	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
	"gonum.org/v1/gonum/diff/fd"
)

// Each model has the unknowns a and b, and a closed form for one column up to t = 3.
var closedForms = []struct {
	name, text string
	column     int
	curve      func(t, a, b float64) float64
	inexact    bool // whether its slopes are differences
}{
	{name: "oscillator", text: "x'' = -a^2*x; init x = b, x' = 0", curve: func(t, a, b float64) float64 { return b * math.Cos(a*t) }},
	{name: "stiff", text: "x' = -1e6*a*(x - y); y' = -b*y; init x = 0, y = 1", curve: func(t, a, b float64) float64 {
		return 1e6 * a / (1e6*a - b) * math.Exp(-b*t)
	}},
	{name: "at rest", text: "x' = 0.7 - 5*x + (a - 1.3)*sin(9*t) + b - 0.7; init x = 0.14", curve: func(t, a, b float64) float64 {
		return b/5 + (0.14-b/5)*math.Exp(-5*t) + (a-1.3)*(5*math.Sin(9*t)-9*math.Cos(9*t)+9*math.Exp(-5*t))/106
	}},
	{name: "output", text: "x' = -a*x; aux c = x^2/b + t; init x = 1", column: 1, curve: func(t, a, b float64) float64 { return math.Exp(-2*a*t)/b + t }},
	{name: "switch in time", text: "x' = b*heav(t - a); init x = 0", curve: func(t, a, b float64) float64 { return b * max(t-a, 0) }},
	{name: "switch on the state", text: "x' = if(x < a)then(b)else(2); init x = 0", curve: func(t, a, b float64) float64 {
		return min(b*t, a) + 2*max(t-a/b, 0)
	}},
	{name: "doses", text: "x' = -a*x; at 0,1.5,3 do x = x + b; init x = 0", curve: func(t, a, b float64) (sum float64) {
		for dose := 0.0; dose <= t; dose += 1.5 {
			sum += b * math.Exp(-a*(t-dose))
		}
		return sum
	}},
	{name: "firing", text: "x' = a*x; when x > 2 do x = b; init x = 1", curve: func(t, a, b float64) float64 {
		if first := math.Ln2 / a; t > first {
			return b * math.Exp(a*math.Mod(t-first, math.Log(2/b)/a))
		}
		return math.Exp(a * t)
	}},
	{name: "table", text: "table u % 3 0 6 2*t; x' = b*u(a*t); init x = 0", curve: func(t, a, b float64) float64 { return a * b * t * t }},
	{name: "algebraic", text: "x' = -z; 0 = z^3 - (a*x)^3; solve z = 1; init x = b", column: 1, curve: func(t, a, b float64) float64 {
		return a * b * math.Exp(-a*t)
	}},
	{name: "delay", text: "x' = -b*delay(x, 1 + a); init x = 1", inexact: true, curve: func(t, a, b float64) float64 {
		return 1 - b*t + math.Pow(b*max(t-1-a, 0), 2)/2
	}},
	{name: "sliding", text: "x' = -b*sign(x); y' = x; init x = a, y = 0", column: 1, inexact: true, curve: func(t, a, b float64) float64 {
		t = min(t, a/b)
		return a*t - b*t*t/2
	}},
}

func checkGradient(t *testing.T, p *fit.Problem, at []float64, accuracy float64, cost func(x []float64) float64) {
	t.Helper()
	l, err := fit.NewLikelihood(p)
	modeltest.Must(t, err)
	gradient := make([]float64, len(at))
	got, err := l.Cost(t.Context(), at, gradient)
	modeltest.Must(t, err)
	near(t, "the cost", got, cost(at), 1e-8)
	for k, want := range fd.Gradient(nil, cost, at, &fd.Settings{Formula: fd.Central, Step: 1e-5}) {
		if math.Abs(gradient[k]-want) > accuracy*(0.5+math.Abs(want)) {
			t.Errorf("the slope by %s is %.10g, want %.10g", p.Unknowns[k].Name, gradient[k], want)
		}
	}
}

func normalCost(miss, sigma float64) float64 {
	return miss*miss/(2*sigma*sigma) + math.Log(2*math.Pi*sigma*sigma)/2
}

func TestGradientsMatchClosedForms(t *testing.T) {
	for _, c := range closedForms {
		t.Run(c.name, func(t *testing.T) {
			p := problem(t, "param a = 1.3, b = 0.7; time 0 to 3; "+c.text, "a", "b")
			data := sample(fit.Datum{T: 3, Column: c.column, Sigma: fit.Fixed(1)}, 6, 1, 1, math.Sin)
			p.Experiments[0].Data = data
			accuracy := 1e-6
			if c.inexact {
				accuracy = 1e-4
			} else if !fit.HasExactSlopes(t.Context(), p) {
				t.Error("it fell back on differences")
			}
			checkGradient(t, p, []float64{1.3, 0.7}, accuracy, func(x []float64) (sum float64) {
				for _, d := range data {
					sum += normalCost(c.curve(d.T, x[0], x[1])-d.Value, 1)
				}
				return sum
			})
		})
	}
}

// The run starts from the steady state under another inflow, and one datum is of its own steady state.
func TestRestNoisesAndPriorsInTheGradient(t *testing.T) {
	p := problem(t, "param a = 1.3, b = 0.7; x' = b - a*x; aux s = 0.1 + b*x; init x = 5; time 0 to 1", "a", "b")
	e, noise := &p.Experiments[0], freeNoise(p)
	e.Rest = &fit.Condition{Params: []fit.Value{fit.Estimated(0), fit.Fixed(2)}}
	e.Data = []fit.Datum{
		{T: inf, Value: 1, Sigma: noise, Transform: fit.Ln},
		{T: 1, Value: 2, Sigma: fit.Computed(1)},
		{T: 0, Value: 1, Sigma: noise, Shape: fit.Laplace},
	}
	p.Unknowns[0].Prior = fit.Prior{Shape: fit.Normal, Transform: fit.Ln, Centre: 1, Width: 0.5, OfValue: true}
	checkGradient(t, p, []float64{1.3, 0.7, 0.4}, 1e-6, func(v []float64) float64 {
		a, b, sigma := v[0], v[1], v[2]
		x := b/a + (2-b)/a*math.Exp(-a)
		return normalCost(math.Log(b/a), sigma) + normalCost(x-2, 0.1+b*x) + math.Abs(2/a-1)/sigma + math.Log(2*sigma) +
			normalCost(math.Log(a)-1, 0.5) + math.Log(a)
	})
}
