package main

import (
	"context"
	"fmt"
	"math"

	"github.com/pnodegen/pnodegen/internal/fit"
	"github.com/pnodegen/pnodegen/internal/format/fitreport"
)

// evaluate scores the unknowns' own values. A noise that nobody gave takes the size of its residuals.
func evaluate(ctx context.Context, r *fitreport.Report) (*fit.Result, error) {
	p, values := r.Problem, []float64(nil)
	var noises []int
	for k, u := range p.Unknowns {
		if values = append(values, u.Start); r.Roles != nil && r.Roles[k].Noise {
			values[k], noises = 1, append(noises, k)
		}
	}
	score, err := fit.Evaluate(ctx, p, values)
	if err == nil && noises != nil {
		for _, k := range noises {
			if values[k] = rootMeanSquare(p, score, k); values[k] == 0 {
				return nil, fmt.Errorf("the model meets every value of %s exactly, so the likelihood needs --noise", r.Roles[k].Name)
			}
		}
		score, err = fit.Evaluate(ctx, p, values)
	}
	result := &fit.Result{Score: score}
	for k, u := range p.Unknowns {
		result.Estimates = append(result.Estimates, fit.Estimate{Name: u.Name, Value: values[k]})
	}
	return result, err
}

// rootMeanSquare is that of the residuals whose noise is unknown k.
func rootMeanSquare(p *fit.Problem, score fit.Score, k int) float64 {
	sum, count := 0.0, 0.0
	for n, e := range p.Experiments {
		for i, d := range e.Data {
			if d.Sigma == fit.Estimated(k) {
				sum, count = sum+score.Residuals[n][i]*score.Residuals[n][i], count+1
			}
		}
	}
	return math.Sqrt(sum / count)
}
