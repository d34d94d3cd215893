package fit_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/fit"
	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
)

// spring has dozens of periods, so that a solve is out of phase unless its stiffness is nearly right.
func spring(t *testing.T, n int, end float64) *fit.Problem {
	t.Helper()
	p := problem(t, "param k = 0.3, rest = 2; x'' = -k*(x - rest); init x = 0, x' = 0; time 0 to 1", "k", "rest")
	p.Experiments[0].Data = sample(fit.Datum{T: end, Sigma: freeNoise(p)}, n, 0.05, 1, func(t float64) float64 { return 0.5 * (1 - math.Cos(3*t)) })
	return p
}

func TestSmootherAloneFindsTheFrequency(t *testing.T) {
	values := fit.Relax(t.Context(), spring(t, 500, 50))
	near(t, "k", values[0], 9, 0.01)
	near(t, "rest", values[1], 0.5, 0.01)
}

func TestFarGuesses(t *testing.T) {
	for _, c := range []struct {
		name, text string
		like       fit.Datum
		n          int
		a, b       float64
		curve      func(t float64) float64
	}{
		{"wrong sign", "x' = a*x + b; init x = 1", fit.Datum{T: 5}, 12, -0.6, -1.2, func(t float64) float64 { return 3*decay(t) - 2 }},
		{"wrong units", "x' = -a*x; aux c = b*x; init x = 1", fit.Datum{T: 5e6, Column: 1}, 12, 6e-7, 4e4, func(t float64) float64 { return 4e4 * decay(t/1e6) }},
		{"blows up", "x' = (a - b/2)*x^2; init x = 1; y' = -b*y; init y = 1; aux c = x + y", fit.Datum{T: 9, Column: 2}, 40, 0.1, 0.6, func(t float64) float64 {
			return 1/(1+0.2*t) + decay(t)
		}},
		{"stiff", "x' = -1e5*(x - b*y); y'' = -a*y; init x = 0, y = 1, y' = 0", fit.Datum{T: 30}, 200, 16, 3, func(t float64) float64 { return 3 * math.Cos(4*t) }},
		{"lag", "x' = b*heav(t - a) - x; init x = 0", fit.Datum{T: 9}, 40, 4, 3, func(t float64) float64 { return 3 * (1 - math.Exp(-max(t-4, 0))) }},
		{"bounces", "x'' = -a; when x < 0 do x' = -b*x'/(1 + b); init x = 5, x' = 0", fit.Datum{T: 6}, 150, 10, 9, func(t float64) float64 {
			speed := 10.0
			for t++; t > speed/5; speed *= 0.9 {
				t -= speed / 5
			}
			return speed*t - 5*t*t
		}},
		{"delay", "x' = -a*delay(x, b); history x = cos(2*t); init x = 1", fit.Datum{T: 20}, 100, 2, math.Pi / 4, func(t float64) float64 { return math.Cos(2 * t) }},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := problem(t, "param a = 1, b = 1; time 0 to 1; "+c.text, "a", "b")
			c.like.Sigma = freeNoise(p)
			p.Experiments[0].Data = sample(c.like, c.n, 0.005*math.Abs(c.curve(c.like.T/3)+c.b)/2, 1, c.curve)
			r := run(t, p, fit.Options{})
			near(t, "a", r.Estimates[0].Value, c.a, 0.05)
			near(t, "b", r.Estimates[1].Value, c.b, 0.05)
			if !r.Converged {
				t.Errorf("it did not converge: %q", r.Warnings)
			}
		})
	}
}

// Huge rates would let the least nudge of the hidden predators put the prey on every datum.
func TestNoiseIsNotTakenForChaos(t *testing.T) {
	p := problem(t, "param a = 1e6, b = 1e6; x' = a*x - b*x*y; y' = 0; init x = 1, y = 1; time 0 to 1", "a", "b")
	p.Experiments[0].Data = sample(fit.Datum{T: 15, Sigma: freeNoise(p)}, 40, 0.1, 1, func(t float64) float64 { return 2 + math.Sin(t) })
	if r := run(t, p, fit.Options{Starts: 1}); r.Relaxed || !warns(r, "not noise") {
		t.Errorf("relaxed %v, with the sse %v and %q", r.Relaxed, r.SSE, r.Warnings)
	}
}

func TestGuessThatBlowsUp(t *testing.T) {
	p := problem(t, "param k = 1; x' = k*x^2; init x = 1; time 0 to 1", "k")
	p.Experiments[0].Data = sample(fit.Datum{T: 6, Sigma: fit.Fixed(1)}, 3, 0, 1, func(t float64) float64 { return 1 / (1 - 0.15*t) })
	near(t, "k", run(t, p, fit.Options{Starts: 1}).Estimates[0].Value, 0.15, 1e-6)
}

func TestLongAndDenseSeries(t *testing.T) {
	for _, end := range []float64{20, 1000} {
		r := run(t, spring(t, 6000, end), fit.Options{Starts: 1})
		if k := r.Estimates[0]; !r.Converged || r.Warnings != nil || math.Abs(k.Value-9) > 4*k.Std || k.Std > 0.02/end {
			t.Errorf("to %v: %+v, %q", end, k, r.Warnings)
		}
	}
}

func TestThreadsAndShardsChangeNothing(t *testing.T) {
	p, opts := spring(t, 25, 5), fit.Options{Starts: 6, Seed: 3, Threads: 1}
	text := func(r *fit.Result) string { return fmt.Sprint(r.Estimates, r.Score, r.Agreed, r.Warnings) }
	want := text(run(t, p, opts))
	var attempts []fit.Attempt
	for n := range opts.Starts {
		a, err := fit.Start(t.Context(), p, opts, n)
		modeltest.Must(t, err)
		attempts = append(attempts, a)
	}
	merged, err := fit.Conclude(t.Context(), p, opts, attempts)
	modeltest.Must(t, err)
	if opts.Threads = 4; text(run(t, p, opts)) != want || text(merged) != want {
		t.Error("the results differ")
	}
}

func TestFailures(t *testing.T) {
	p := problem(t, "param a = 1; x' = sqrt(-1 - a^2*x); init x = 1; time 0 to 1", "a")
	p.Experiments[0].Data = sample(fit.Datum{T: 1, Sigma: fit.Fixed(1)}, 5, 0, 1, decay)
	if _, err := fit.Run(t.Context(), p, fit.Options{}); !errors.Is(err, fault.ErrNotConverged) || !strings.Contains(err.Error(), "t = 0, for x") {
		t.Errorf("a model that never runs gave %v", err)
	}
	p.Experiments[0].Data[0].T = -1
	if _, err := fit.Run(t.Context(), p, fit.Options{}); !errors.Is(err, fault.ErrInvalid) {
		t.Errorf("an early datum gave %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := fit.Run(ctx, spring(t, 100, 10), fit.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled fit gave %v", err)
	}
}

// The likelihood rises up to an edge, past which the model has no value.
func TestEdgeIsNoOptimum(t *testing.T) {
	p := problem(t, "param a = 0.1; x' = -a*x; y' = sqrt(0.3 - a); init x = 1, y = 0; time 0 to 1", "a")
	p.Experiments[0].Data = sample(fit.Datum{T: 5, Sigma: fit.Fixed(0.01)}, 10, 0.01, 1, decay)
	r := run(t, p, fit.Options{Starts: 1})
	if near(t, "the best a", r.Estimates[0].Value, 0.3, 0.01); r.Converged || !warns(r, "did not converge") {
		t.Errorf("converged %v, with %q", r.Converged, r.Warnings)
	}
}
