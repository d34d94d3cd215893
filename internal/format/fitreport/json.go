package fitreport

import (
	"encoding/json"
	"io"
	"maps"
	"math"

	"github.com/pnodegen/pnodegen/internal/fit"
)

// Version is that of the JSON. Fields may be added without a new one.
const Version = 1

var statuses = map[fit.Verdict]string{fit.Determined: "determined", fit.AtBound: "at_bound", fit.Undetermined: "undetermined"}

// JSON writes the report for programs. A number that does not exist is null.
func (r *Report) JSON(w io.Writer) error {
	var estimates, noiseEstimates, top object
	noise := r.fixedNoise()
	for k, e := range r.Estimates {
		entry := object{{"value", e.Value}}
		if !r.Evaluated {
			entry = estimate(e)
		}
		if role := r.role(k); role.Noise {
			noise.add(role.Name, e.Value)
			noiseEstimates.add(role.Name, entry)
		} else {
			estimates.add(e.Name, entry)
		}
	}
	top = object{{"version", Version}, {"estimates", estimates}, {"noise", noise}, {"sse", r.SSE}, {"chi2", r.Chi2}, {"nll", r.NLL}, {"points", r.points()}}
	if !r.Evaluated {
		top = append(top, object{{"converged", r.Converged}, {"relaxed", r.Relaxed}, {"starts", r.Starts}, {"agreed", r.Agreed},
			{"noise_estimates", noiseEstimates}, {"correlation", r.correlation()}}...)
	}
	top.add("experiments", r.experiments())
	top.add("warnings", append([]string{}, r.Warnings...))
	out := json.NewEncoder(w)
	out.SetIndent("", "  ")
	return out.Encode(top)
}

func estimate(e fit.Estimate) object {
	entry := object{{"value", e.Value}, {"std", e.Std}, {"lower", e.Lower}, {"upper", e.Upper}, {"solver_std", e.SolverStd}, {"status", statuses[e.Verdict]}}
	if e.Profile != nil {
		var points []object
		for _, p := range e.Profile {
			points = append(points, object{{"value", p.Value}, {"rise", p.Rise}})
		}
		entry.add("profile", points)
	}
	return entry
}

func (r *Report) correlation() (rows object) {
	for _, i := range r.correlated() {
		var row object
		for _, j := range r.correlated() {
			row.add(r.Estimates[j].Name, r.Correlation[i][j])
		}
		rows.add(r.Estimates[i].Name, row)
	}
	return rows
}

// experiments lists, for each, all that a solve must set in order to repeat it.
func (r *Report) experiments() (list []object) {
	for n, e := range r.Problem.Experiments {
		entry := object{{"name", e.Name}, {"points", len(e.Data)}, {"start", e.T0}}
		if r.Spec != nil {
			set := map[string]float64{}
			maps.Copy(set, r.Set)
			for k, role := range r.Roles {
				if !role.Noise && (role.Run < 0 || role.Run == n) {
					set[role.Name] = r.Estimates[k].Value
				}
			}
			maps.Copy(set, r.Spec.Runs[n].Set)
			entry.add("set", set)
		}
		list = append(list, entry)
	}
	return list
}

// object keeps its members in order.
type object []member

type member struct {
	name  string
	value any
}

func (o *object) add(name string, value any) { *o = append(*o, member{name, value}) }

func (o object) MarshalJSON() ([]byte, error) {
	text := []byte{'{'}
	for i, m := range o {
		if v, ok := m.value.(float64); ok && (math.IsNaN(v) || math.IsInf(v, 0)) {
			m.value = nil
		}
		name, _ := json.Marshal(m.name)
		value, err := json.Marshal(m.value)
		if err != nil {
			return nil, err
		}
		if i > 0 {
			text = append(text, ',')
		}
		text = append(append(append(text, name...), ':'), value...)
	}
	return append(text, '}'), nil
}
