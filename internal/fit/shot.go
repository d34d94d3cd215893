package fit

import (
	"context"
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
)

// shot is the model solved at some values of the unknowns.
type shot struct {
	effort
	values      []float64
	legs        []*leg    // for each run
	mean, sigma []float64 // for each datum
	tally
}

func (p *plan) newShot(values []float64, e effort) *shot {
	return &shot{effort: e, values: slices.Clone(values), mean: make([]float64, len(p.data)), sigma: make([]float64, len(p.data))}
}

// shoot solves every run and scores it. It replaces the values of the noises that have a closed form.
func (p *plan) shoot(ctx context.Context, values []float64, e effort) (*shot, error) {
	s, err := p.predict(ctx, values, e)
	if err != nil {
		return nil, err
	}
	p.fitNoise(s)
	return s, p.score(s)
}

// predict fills in the means, and the noises that the model computes.
func (p *plan) predict(ctx context.Context, values []float64, e effort) (*shot, error) {
	s := p.newShot(values, e)
	for k := range p.runs {
		r := &p.runs[k]
		l, err := p.prepare(ctx, r, values, e)
		switch {
		case err != nil:
		case r.steady:
			err = p.settle(ctx, l, r, values, e)
		default:
			err = l.follow(ctx, e)
		}
		if err != nil {
			return nil, p.explain(r, err)
		}
		s.legs = append(s.legs, l)
		p.read(s, r, l, l.at)
	}
	return s, nil
}

// read looks a run's data up, given the states at any time.
func (p *plan) read(s *shot, r *run, l *leg, at func(t float64, y []float64)) {
	columns, outputs := make([]float64, len(p.sizes)+1), kernelset.NewEvaluator(l.Model.Outputs, l.Params)
	now := math.NaN()
	for i := r.from; i < r.to; i++ {
		datum := &p.data[i]
		if t := min(datum.T, l.T1); t != now {
			at(t, columns[:p.d])
			outputs.At(t, columns[:p.d], columns[p.d:])
			now = t
		}
		if s.mean[i] = columns[datum.Column]; datum.Sigma.source == column {
			s.sigma[i] = columns[datum.Sigma.index]
		}
	}
}

// explain names the state and the experiment of a solve's failure.
func (p *plan) explain(r *run, err error) error {
	failure, ok := err.(*fault.Error) //nolint:errorlint // one that is wrapped has its words already
	if !ok {
		return err
	}
	name := ""
	if failure.State >= 0 && failure.State < p.d {
		name = ", for " + p.Model.States[failure.State]
	}
	return fault.New(failure.Kind, "at t = %.6g%s%s: %s", failure.T, r.in(), name, failure.Detail)
}

// steps is the most that one of the shot's runs took.
func (s *shot) steps() (most int) {
	for _, l := range s.legs {
		most = max(most, l.pieces())
	}
	return most
}

// near returns the effort for values close to the shot's. A solve that is far longer has gone astray.
func (s *shot) near() effort {
	e := effort{rtol: s.rtol, pieces: min(2000+10*s.steps(), mostPieces), work: s.work, rest: math.Inf(1)}
	if len(s.legs) == 1 && s.legs[0].rest == nil {
		e.expected = s.steps() + s.steps()/16
	}
	for _, l := range s.legs {
		e.rest = min(e.rest, l.rested())
	}
	return e
}

// mostPieces bounds any solve of a fit.
const mostPieces = 2_000_000
