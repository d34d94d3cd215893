package fitreport

import (
	"maps"
	"slices"

	"github.com/pnodegen/pnodegen/internal/fit"
	"github.com/pnodegen/pnodegen/internal/fit/setup"
)

// Report is a fit, with the names that its user knows.
type Report struct {
	Title, TimeLabel string
	Problem          *fit.Problem
	Columns          []string // of the model; those of one name share a panel

	// These are nil if the problem names its own unknowns.
	Spec  *setup.Spec
	Roles []setup.Role
	Set   map[string]float64 // what the user changed in the model

	*fit.Result
	Evaluated bool // nothing was fitted, and the result has only a score and values
}

func (r *Report) role(k int) setup.Role {
	if r.Roles == nil {
		return setup.Role{Name: r.Estimates[k].Name, Run: -1}
	}
	return r.Roles[k]
}

func (r *Report) points() (n int) {
	for _, e := range r.Problem.Experiments {
		n += len(e.Data)
	}
	return n
}

// fixedNoise returns the measured columns whose noise the user gave.
func (r *Report) fixedNoise() (noise object) {
	if r.Spec == nil {
		return nil
	}
	measured := map[int]bool{}
	for _, e := range r.Problem.Experiments {
		for _, d := range e.Data {
			measured[d.Column] = true
		}
	}
	for _, c := range slices.Sorted(maps.Keys(measured)) {
		if std := r.Spec.Noise[c].Std; std > 0 {
			noise.add(r.Columns[c], std)
		}
	}
	return noise
}

// correlated returns the estimates that have a bar and are no mere noise.
func (r *Report) correlated() (found []int) {
	for k, e := range r.Estimates {
		if e.Verdict == fit.Determined && !e.Noise && k < len(r.Correlation) {
			found = append(found, k)
		}
	}
	return found
}
