package fitreport

import (
	"bytes"
	"math"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/internal/fit"
	"github.com/pnodegen/pnodegen/internal/fit/setup"
	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
)

// unfinished is a fit that did not converge, with one estimate of each kind.
func unfinished() *Report {
	nan := math.NaN()
	return &Report{
		Problem: &fit.Problem{Unknowns: []fit.Unknown{{}, {Upper: 4}}, Experiments: []fit.Experiment{{Name: "a", T0: 2, Data: make([]fit.Datum, 3)}}},
		Columns: []string{"x"},
		Spec:    &setup.Spec{Noise: map[int]setup.Noise{0: {Std: 0.5}}, Runs: []setup.Run{{Set: map[string]float64{"dose": 7}}}},
		Roles:   []setup.Role{{Name: "k", Run: -1}, {Name: "x", State: true}},
		Set:     map[string]float64{"k": 9, "dose": 1, "g": 10},
		Result: &fit.Result{Score: fit.Score{SSE: 1, Chi2: 4, NLL: math.Inf(1)}, Estimates: []fit.Estimate{
			{Name: "k", Value: 1000.001234, Std: 0.002, Lower: 999.99731, Upper: 1000.00515},
			{Name: "x[\x1ba]", Value: 4, Verdict: fit.AtBound, Std: nan, Lower: 3.5, Upper: nan},
		}},
	}
}

func TestText(t *testing.T) {
	const want = `NOT CONVERGED: this is only the best point that was found.

           estimate    std     95% interval
k          1000.0012   0.002   999.99731 to 1000.0051
x(0)[ a]   4                   on its upper bound; at least 3.5
noise(x)   0.5                 given

sse 1, chi2 4, nll +Inf; points: 3
`
	var got strings.Builder
	if modeltest.Must(t, unfinished().Text(&got)); got.String() != want {
		t.Errorf("got\n%s", &got)
	}
}

func TestSavedValuesComeBack(t *testing.T) {
	var text bytes.Buffer
	modeltest.Must(t, unfinished().JSON(&text))
	saved, err := parseSaved(text.Bytes(), "")
	modeltest.Must(t, err)
	if s := saved.Set; saved.Converged || saved.Start != 2 || len(s) != 4 || s["k"] != 1000.001234 || s["x"] != 4 || s["dose"] != 7 || s["g"] != 10 {
		t.Errorf("got %+v from\n%s", saved, &text)
	}
	if _, err := parseSaved([]byte(`{"version": 2, "estimates": []}`), ""); err == nil || !strings.Contains(err.Error(), "version 2") {
		t.Errorf("a later version gives %v", err)
	}
}

func FuzzSaved(f *testing.F) {
	f.Add([]byte(`{"version": 1, "experiments": [{"name": "a", "set": {"k": 1}}, {"name": "b"}]}`), "b")
	f.Fuzz(func(t *testing.T, src []byte, experiment string) {
		if saved, err := parseSaved(src, experiment); (saved == nil) == (err == nil) {
			t.Errorf("got %v and %v", saved, err)
		}
	})
}
