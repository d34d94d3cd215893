package fit

import (
	"context"

	"github.com/pnodegen/pnodegen/internal/base/fault"
)

// Likelihood scores values of a problem's unknowns. It is safe for concurrent use.
type Likelihood struct{ plan *plan }

// NewLikelihood checks a problem.
func NewLikelihood(problem *Problem) (*Likelihood, error) {
	p, err := newPlan(problem)
	return &Likelihood{p}, err
}

func (l *Likelihood) shoot(ctx context.Context, values []float64) (*shot, error) {
	if len(values) != len(l.plan.Unknowns) {
		return nil, invalid("there are %d values, for %d unknowns", len(values), len(l.plan.Unknowns))
	}
	if k := fault.FirstNotFinite(values); k >= 0 {
		return nil, invalid("%s is %v", l.plan.Unknowns[k].Name, values[k])
	}
	s, err := l.plan.predict(ctx, values, effort{rtol: fineRTol, pieces: mostPieces})
	if err != nil {
		return nil, err
	}
	return s, l.plan.score(s)
}

// Cost returns the negative log-likelihood and log-prior. It writes the gradient too, unless that is nil.
func (l *Likelihood) Cost(ctx context.Context, values, gradient []float64) (float64, error) {
	s, err := l.shoot(ctx, values)
	if err != nil {
		return 0, err
	}
	if gradient != nil {
		slopes, err := l.plan.differentiate(ctx, s)
		if err != nil {
			return 0, err
		}
		own, _ := l.plan.whiten(s, slopes, l.plan.axes, true)
		for k, a := range l.plan.axes {
			gradient[k] = own[k] / a.width(values[k])
		}
	}
	return s.cost, nil
}

// Evaluate scores a problem at those values of its unknowns.
func Evaluate(ctx context.Context, problem *Problem, values []float64) (Score, error) {
	l, err := NewLikelihood(problem)
	if err != nil {
		return Score{}, err
	}
	s, err := l.shoot(ctx, values)
	if err != nil {
		return Score{}, err
	}
	return l.plan.report(s), nil
}
