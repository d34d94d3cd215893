package tolerance_test

import (
	"math"
	"testing"

	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
	"github.com/pnodegen/pnodegen/runtime"
	"gonum.org/v1/gonum/mat"
)

// relax solves y' = cos(t) - k y from y0.
func relax(y0, k, t float64) float64 {
	return (k*math.Cos(t)+math.Sin(t))/(k*k+1) + (y0-k/(k*k+1))*math.Exp(-k*t)
}

// decayOf is the rate at which diffusion between neighbours damps a wave of that angle a cell.
func decayOf(angle float64) float64 { return 4 * math.Pow(math.Sin(angle/2), 2) }

// Each has a closed form for state i. An explicit method would need far more than the steps allowed.
var largeModels = []struct {
	name, model string
	exact       func(i int, t float64) float64
}{
	{"a line that crosses zero all at once", `
		u0 = 0
		u1000 = 0
		u[1..999]' = 1e6*(u[j-1] - 2*u[j] + u[j+1]) + cos(t)*sin(pi*j/1000)
		init u[1..999] = sin(pi*j/1000)
		time 0 to 10`,
		func(i int, t float64) float64 {
			return math.Sin(math.Pi*float64(i+1)/1000) * relax(1, 1e6*decayOf(math.Pi/1000), t)
		}},
	{"a torus, whose factors are kept", `
		number n = 24, m = 576
		u[0..m-1]' = 1e4*(u[mod(j + n, m)] + u[mod(j - n, m)] + u[j - mod(j, n) + mod(j + 1, n)] + u[j - mod(j, n) + mod(j - 1, n)] - 4*u[j]) - u[j] + cos(t)
		init u[0..m-1] = 1 + cos(2*pi*j/n)
		time 0 to 10`,
		func(i int, t float64) float64 {
			return relax(1, 1, t) + math.Cos(2*math.Pi*float64(i)/24)*math.Exp(-t-1e4*decayOf(2*math.Pi/24)*t)
		}},
	{"a mean of more states than could be factored densely", `
		number n = 2000
		mean = sum(1, n)of(x[i'])/n
		x[1..n]' = 1e5*(mean - x[j]) - mean + cos(t)
		init x[1..n] = 1 + (-1)^j
		time 0 to 10`,
		func(i int, t float64) float64 { return relax(1, 1, t) + float64(2*(i%2)-1)*math.Exp(-1e5*t) }},
	{"a mean within a mean, and a delay", `
		number n = 60
		a = sum(1, n)of(x[i'])/n
		b = sum(1, n)of(x[i'] + 2*a)/(3*n)
		x[1..n]' = 1e6*(b - x[j]) - a + cos(t) + delay(x1, 1) - delay(x3, 1)
		init x[1..n] = 1 + (-1)^j
		time 0 to 3`,
		func(i int, t float64) float64 { return relax(1, 1, t) + float64(2*(i%2)-1)*math.Exp(-1e6*t) }},
	{"a dense matrix", `
		number n = 60
		x[1..n]' = 1e5*(sum(1, n)of(x[i']*(1 + cos(2*pi*(i' - j)/n)))/n - x[j]) - x[j] + cos(t)
		init x[1..n] = 1 + cos(2*pi*j/n)
		time 0 to 10`,
		func(i int, t float64) float64 {
			return relax(1, 1, t) + math.Cos(2*math.Pi*float64(i+1)/60)*math.Exp(-50001*t)
		}},
	{"a profile whose tail is far below every tolerance", `
		u0 = u1
		u401 = u400
		u[1..400]' = 1e5*(u[j-1] - 2*u[j] + u[j+1]) + u[j]
		init u[1..400] = cos(pi*(j - 0.5)/800)^200
		time 0 to 2`,
		func(i int, t float64) (sum float64) {
			// The power of the cosine is a sum of waves, with binomial weights.
			weight := math.Gamma(100.5) / math.Gamma(101) / math.SqrtPi
			for k := 0.0; k <= 100; k, weight = k+1, weight*(100-k)/(101+k) {
				sum += min(k+1, 2) * weight * math.Cos(k*math.Pi*(float64(i)+0.5)/400) * math.Exp(t-1e5*decayOf(k*math.Pi/400)*t)
			}
			return sum
		}},
}

func TestLargeStiffModelsMatchClosedForms(t *testing.T) {
	for _, c := range largeModels {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			p, opts := problem(t, c.model), asCommand
			opts.MaxSteps, opts.At = 2500, []float64{1e-4 * p.T1, 0.013 * p.T1, 0.37 * p.T1, p.T1}
			sol := modeltest.Solve(t, p, opts)
			if sol.Warnings != nil {
				t.Errorf("warnings %q", sol.Warnings)
			}
			peaks := modeltest.Peaks(append(sol.Mean, p.Y0))
			for n, time := range sol.T {
				for i, mean := range sol.Mean[n] {
					want := c.exact(i, time)
					if off := math.Abs(mean - want); !(off <= runtime.DefaultATol+runtime.DefaultRTol*peaks[i] && off <= 3*sol.Std[n][i]+1e-13) {
						t.Fatalf("%s(%v) = %v ± %.2g, want %v", sol.States[i], time, mean, sol.Std[n][i], want)
					}
				}
			}
		})
	}
}

// As the first state is cut off, the others are still ten orders of magnitude above it.
func TestStatesInDifferentUnitsUnderflowTogether(t *testing.T) {
	p := problem(t, "a' = -20*a + 1e-9*c\nb' = 1e10*a - 1060*b + 5*c\nc' = 1000*b - 1025*c\ninit a = 1, b = 0, c = 0\ntime 0 to 100")
	sol := modeltest.Solve(t, p, runtime.Options{RTol: 1e-9, Jacobian: runtime.DampingEK1, At: []float64{20, 100}, MaxSteps: 10_000})
	var flow mat.Dense // with b and c in units of 1e10
	flow.Exp(mat.NewDense(3, 3, []float64{-400, 0, 200, 20, -21200, 100, 0, 20000, -20500}))
	if got, want := sol.Mean[0][0], flow.At(0, 0); !(math.Abs(got/want-1) < 1e-6) || sol.Mean[1][0] != 0 {
		t.Errorf("a is %v and then %v, want %v and 0", got, sol.Mean[1][0], want)
	}
}
