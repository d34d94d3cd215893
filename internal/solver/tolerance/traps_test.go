package tolerance_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/compiler/inprocess"
	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
	"github.com/pnodegen/pnodegen/runtime"
)

type solution = runtime.Solution[[]float64]

// asCommand is what pnodegen solve asks for with no flags.
var asCommand = runtime.Options{Control: runtime.BestEffort, Jacobian: runtime.DampingEK1}

// problem leaves the order to the solver.
func problem(t *testing.T, text string) runtime.Problem {
	t.Helper()
	m, err := dsl.Parse("test.ode", []byte(text))
	modeltest.Must(t, err)
	p, err := inprocess.Once(m, 0, nil)
	modeltest.Must(t, err)
	return runtime.Problem(p)
}

func warnings(sol *solution) []string {
	if sol == nil {
		return nil
	}
	return sol.Warnings
}

// trap is a model whose first state has a closed form, named for the rule that it needs.
type trap struct {
	name, model string
	exact       func(t float64) float64
}

func logistic(logit float64) float64 { return 1 / (1 + math.Exp(-logit)) }

var traps = []trap{
	{"a vanishing state is held to a relative error", "y' = (t - 36)*y\ninit y = 1\ntime 0 to 72",
		func(t float64) float64 { return math.Exp(t*t/2 - 36*t) }},
	{"states vanish together", "a' = (t - 21)*a + b\nb' = a + (t - 21)*b\ninit a = 1, b = 1\ntime 0 to 40",
		func(t float64) float64 { return math.Exp(t*t/2 - 20*t) }},
	{"a source that a parameter switches off", "param k = 0\ny' = (t - 20)*y + k\ninit y = -1\ntime 0 to 40",
		func(t float64) float64 { return -math.Exp(t*t/2 - 20*t) }},
	{"the twin finds an oscillation that grows back", "x' = (t - 20)*x - 3*y\ny' = 3*x + (t - 20)*y\ninit x = 1, y = 0\ntime 0 to 40",
		func(t float64) float64 { return math.Exp(t*t/2-20*t) * math.Cos(3*t) }},
	{"the twin finds a seed below atol", "y' = y + 1e-40*cos(t)\ninit y = 0\ntime 0 to 95",
		func(t float64) float64 { return 5e-41 * (math.Exp(t) - math.Cos(t) + math.Sin(t)) }},
	{"a state does not pass zero against the field", "c' = -5*c/(1e-40 + c)\ninit c = 100\ntime 0 to 40",
		func(t float64) float64 { return max(100-5*t, 0) }},
	{"nor a pole of even order", "c' = -c*(c + 2e-13)/(1e-13 + c)^2\ninit c = 1\ntime 0 to 3",
		func(t float64) float64 { return max(1-t, 0) }},
	{"a step does not cross a pole", "x' = (1 - x)/(1e-10 + (1 - x))\ninit x = 0\ntime 0 to 3",
		func(t float64) float64 { return min(t, 1) }},
	{"nor one beside a fed state", "c' = 1 - 3*c/(1e-14 + c)\ninit c = 10\ntime 0 to 20",
		func(t float64) float64 { return max(10-2*t, 0) }},
	{"a leap passes what the time cannot resolve", "x' = (2 - x)/(1e-12 + (2 - x))\ninit x = 0\ntime 100000 to 100003",
		func(t float64) float64 { return min(t-100000, 2) }},
	{"a tank runs dry", "y' = -sqrt(y)\ninit y = 1\ntime 0 to 3",
		func(t float64) float64 { return math.Pow(max(1-t/2, 0), 2) }},
	{"a removable pole is crossed", "y' = x/(1 - exp(-x)) - x/(exp(x) - 1)\nx' = 1\ninit y = 0, x = -1\ntime 0 to 3",
		func(t float64) float64 { return t*t/2 - t }},
	{"so is one in a branch that is not taken", "y' = (abs(x) > 1) ? 1/x : x\nx' = 1\ninit y = 0, x = -1\ntime 0 to 2",
		func(t float64) float64 { return t*t/2 - t }},
	{"rounding is not chased", "c' = (a - b) - c\na' = b - a\nb' = a - b\ninit c = 1, a = 1.3, b = 0.3\ntime 0 to 200",
		func(t float64) float64 { return 2*math.Exp(-t) - math.Exp(-2*t) }},
	{"nor within a function", "y' = 1 - exp(y)\ninit y = 1\ntime 0 to 100",
		func(t float64) float64 { return -math.Log1p(math.Expm1(-1) * math.Exp(-t)) }},
	{"a rest on an unstable point is exact", "y' = y*(y - 1)\ninit y = 1\ntime 0 to 100", func(float64) float64 { return 1 }},
	{"equal states stay equal", "a' = cos(t) + 5*(a - b)\nb' = cos(t) + 5*(b - a)\ninit a = 0, b = 0\ntime 0 to 20", math.Sin},
	{"the twin does not swamp a small, fast state",
		"x' = -x\nm' = 1 - 1e10*m\nc' = 1e18*m*s - 1e8*c\ns' = 1e8*c - 1e18*m*s\ninit x = 1, m = 1e-10, c = 1e-11, s = 2e-11\ntime 0 to 10",
		func(t float64) float64 { return math.Exp(-t) }},
	{"a long chain starts from zero", "x30' = x29\nx[1..29]' = x[j-1]\nx0' = 0\ninit x0 = 1\ntime 0 to 20",
		func(t float64) float64 { return math.Pow(t, 30) / math.Gamma(31) }},
}

func TestTrapsAreSolved(t *testing.T) {
	for _, c := range traps {
		t.Run(c.name, func(t *testing.T) {
			for _, opts := range []runtime.Options{asCommand, {}} {
				sol := modeltest.Solve(t, problem(t, c.model), opts)
				peak := modeltest.Peaks(sol.Mean)[0]
				if sol.Warnings != nil || sol.Steps > 40_000 {
					t.Errorf("%d steps, with the warnings %q", sol.Steps, sol.Warnings)
				}
				for n, time := range sol.T {
					if got, want := sol.Mean[n][0], c.exact(time); !(math.Abs(got-want) <= runtime.DefaultATol+runtime.DefaultRTol*peak) {
						t.Fatalf("%s: at %v it is %v, want %v", sol.Jacobian, time, got, want)
					}
				}
			}
		})
	}
}

// No float can follow these.
var hopeless = []trap{
	{"a trough below the least float", "y' = (t - 45)*y\ninit y = 1\ntime 0 to 90",
		func(t float64) float64 { return math.Exp(t*t/2 - 45*t) }},
	{"a plateau within rounding of 1", "y' = (12 - t)*y*(1 - y)\ninit y = 0.5\ntime 0 to 30",
		func(t float64) float64 { return logistic(12*t - t*t/2) }},
	{"a stiff passage through a Hopf point",
		"x' = (t - 100)/50*(x - 1) - 30*y\ny' = 30*(x - 1) + (t - 100)/50*y\nz' = -1e6*(z - x)\ninit x = 2, y = 0, z = 2\ntime 0 to 200",
		func(t float64) float64 { return 1 + math.Exp(t*t/100-2*t)*math.Cos(30*t) }},
	{"an unstable solution", "y' = 3*(y - sin(t)) + cos(t)\ninit y = 0\ntime 0 to 15", math.Sin},
}

func TestHopelessModelsAreNeverSilentlyWrong(t *testing.T) {
	for _, c := range hopeless {
		t.Run(c.name, func(t *testing.T) {
			p := problem(t, c.model)
			if _, err := runtime.Solve[[]float64](t.Context(), p, runtime.Options{}); !errors.Is(err, runtime.ErrUnreachable) {
				t.Errorf("global control gives %v", err)
			}
			sol := modeltest.Solve(t, p, asCommand)
			if len(sol.Warnings) != 1 || !strings.Contains(sol.Warnings[0], "not held from t = ") || sol.T[len(sol.T)-1] != p.T1 {
				t.Errorf("the rows end at %v, with the warnings %q", sol.T[len(sol.T)-1], sol.Warnings)
			}
			for n, time := range sol.T {
				if got, want := sol.Mean[n][0], c.exact(time); !(math.Abs(got-want) <= 3*sol.Std[n][0]+1e-6) {
					t.Fatalf("at %v it is %v ± %v, want %v", time, got, sol.Std[n][0], want)
				}
			}
		})
	}
}
