package fit

import (
	"context"
	"math"
	"slices"

	engine "github.com/pnodegen/pnodegen/internal/fit"
)

// Result is the best point that a fit found.
type Result struct {
	// Estimates holds the unknowns in the spec's order, and then any noises. One of each experiment is
	// named like volume[anna], and a noise like noise(x).
	Estimates []Estimate
	// Correlation has a row and a column for each estimate. Those of one without a bar are NaN.
	Correlation [][]float64
	// SSE sums the squared residuals. NLL is the negative log-likelihood, without priors.
	SSE, NLL float64
	// Converged is false if the search ended short of an optimum.
	Converged bool
	// Warnings says what else is in doubt. Read them before you trust the bars.
	Warnings []string
}

// Estimate is what the data say of one unknown.
type Estimate struct {
	Name  string
	Value float64
	// Std includes the solver's own error. Lower and Upper are the 95% interval. All are NaN for an
	// estimate that is on a bound or undetermined, but for an end that a profile has found.
	Std, Lower, Upper     float64
	OnBound, Undetermined bool
	// Profile holds values of the unknown, each with the rise of the negative log-likelihood there.
	Profile [][2]float64
}

// Value returns the estimate of that name, or NaN if there is none.
func (r *Result) Value(name string) float64 {
	if k := slices.IndexFunc(r.Estimates, func(e Estimate) bool { return e.Name == name }); k >= 0 {
		return r.Estimates[k].Value
	}
	return math.NaN()
}

// Run fits a model. A fit that does not converge is no error, but its result says so. An error
// matches runtime.ErrInvalid if the spec is at fault, and runtime.ErrNotConverged if the model cannot be
// solved from any start.
func Run(ctx context.Context, m Model, spec Spec, opts Options) (*Result, error) {
	plan, err := m.plan(spec)
	if err != nil {
		return nil, err
	}
	found, err := engine.Run(ctx, &plan.Problem, engine.Options(opts))
	if err != nil {
		return nil, err
	}
	r := &Result{Correlation: found.Correlation, SSE: found.SSE, NLL: found.NLL, Converged: found.Converged}
	r.Warnings = slices.Concat(plan.Warnings, found.Warnings)
	for _, e := range found.Estimates {
		own := Estimate{
			Name: e.Name, Value: e.Value, Std: e.Std, Lower: e.Lower, Upper: e.Upper,
			OnBound: e.Verdict == engine.AtBound, Undetermined: e.Verdict == engine.Undetermined,
		}
		for _, point := range e.Profile {
			own.Profile = append(own.Profile, [2]float64{point.Value, point.Rise})
		}
		r.Estimates = append(r.Estimates, own)
	}
	return r, nil
}
