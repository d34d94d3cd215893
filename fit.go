package pnodegen

import (
	"context"

	"github.com/pnodegen/pnodegen/runtime"
	"github.com/pnodegen/pnodegen/runtime/fit"
	"github.com/pnodegen/pnodegen/symdiff"
)

// Fit estimates parameters and initial values from measurements. The problem's own values, with
// those of Set, are the first guess. T1 is not used. Its errors are those of [fit.Run].
func (p Problem) Fit(ctx context.Context, spec fit.Spec, opts fit.Options) (*fit.Result, error) {
	m, err := p.fitModel()
	if err != nil {
		return nil, err
	}
	return fit.Run(ctx, m, spec, opts)
}

// Likelihood returns that of the measurements, with its gradient, for optimisers and samplers.
func (p Problem) Likelihood(spec fit.Spec) (*fit.Likelihood, error) {
	m, err := p.fitModel()
	if err != nil {
		return nil, err
	}
	return fit.NewLikelihood(m, spec)
}

func (p Problem) fitModel() (fit.Model, error) {
	if p.model == nil {
		return fit.Model{}, errNotCompiled
	}
	problem, err := p.model.Problem(p.settings())
	if err != nil {
		return fit.Model{}, invalidError{err}
	}
	problem.Model, problem.T0 = p.model.WithSlopes(), p.T0
	m := fit.Model{Problem: runtime.Problem(problem)}
	for _, param := range p.model.Model.Params {
		m.Names = append(m.Names, param.Name)
	}
	for name := range p.Set {
		if slot, err := p.model.Model.Resolve(name); err == nil && slot.Buffer == symdiff.StateBuffer {
			m.Pinned = append(m.Pinned, m.Model.States[slot.Index])
		}
	}
	return m, nil
}
