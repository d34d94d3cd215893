package fit

import (
	"context"
	"math"

	engine "github.com/pnodegen/pnodegen/internal/fit"
)

// Likelihood is that of a spec's data, times its priors, as a function of the unknowns. It is zero
// outside their bounds. It is safe for concurrent use.
//
// It is a distmv.LogProber for gonum's samplers, and optimize.Problem{Func: l.Func, Grad: l.Grad}
// finds its peak.
type Likelihood struct {
	// Names and Start hold the unknowns as in [Result.Estimates], and the problem's values of them. A
	// noise starts at 1.
	Names []string
	Start []float64

	unknowns []engine.Unknown
	engine   *engine.Likelihood
}

// NewLikelihood checks a spec. Its error matches runtime.ErrInvalid.
func NewLikelihood(m Model, spec Spec) (*Likelihood, error) {
	plan, err := m.plan(spec)
	if err != nil {
		return nil, err
	}
	l := &Likelihood{unknowns: plan.Unknowns}
	for k, u := range plan.Unknowns {
		if l.Names, l.Start = append(l.Names, u.Name), append(l.Start, u.Start); plan.Roles[k].Noise {
			l.Start[k] = 1
		}
	}
	if l.engine, err = engine.NewLikelihood(&plan.Problem); err != nil {
		return nil, err
	}
	return l, nil
}

// Eval returns the logarithm at x, and writes its gradient unless grad is nil. With an error, as where
// the model cannot be solved, the logarithm is -Inf and the gradient zero.
func (l *Likelihood) Eval(ctx context.Context, x, grad []float64) (float64, error) {
	clear(grad)
	if len(x) != len(l.unknowns) || grad != nil && len(grad) != len(x) {
		return math.Inf(-1), invalid("there are %d unknowns, but %d values and room for %d slopes", len(l.unknowns), len(x), len(grad))
	}
	for k, u := range l.unknowns {
		if x[k] < u.Lower || x[k] > u.Upper || x[k] == 0 && u.Scale == engine.Log {
			return math.Inf(-1), invalid("%s = %v is out of its bounds", u.Name, x[k])
		}
	}
	cost, err := l.engine.Cost(ctx, x, grad)
	if err != nil {
		return math.Inf(-1), err
	}
	for k := range grad {
		grad[k] = -grad[k]
	}
	return -cost, nil
}

// LogProb returns the logarithm at x.
func (l *Likelihood) LogProb(x []float64) float64 {
	v, _ := l.Eval(context.Background(), x, nil)
	return v
}

// Func returns the negative logarithm at x, for a minimiser.
func (l *Likelihood) Func(x []float64) float64 { return -l.LogProb(x) }

// Grad writes the gradient of Func.
func (l *Likelihood) Grad(grad, x []float64) {
	_, _ = l.Eval(context.Background(), x, grad) // Func is +Inf there, which says as much
	for k := range grad {
		grad[k] = -grad[k]
	}
}
