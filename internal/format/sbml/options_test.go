package sbml_test

import (
	"math"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/internal/compiler/inprocess"
	"github.com/pnodegen/pnodegen/internal/format/sbml"
	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
)

// In linked, [B] starts at k [A], and k is 2 g.
var linked = file(cell + species("A initialConcentration='3'", "B", "C initialAmount='1'") + parameters("k", "g value='1'") +
	initially("k", "(times 2 g)") + initially("B", "(times k A)") + reaction("id='r'", "A", "C", "{(times c A)}"))

func TestInitialAssignmentsFollowWhatIsSet(t *testing.T) {
	for _, c := range []struct {
		name  string
		value float64
		want  values
	}{
		{"g", 5, values{"[B]": 30}}, {"k", 5, values{"[B]": 15, "g": 1}}, {"[A]", 1, values{"[B]": 2, "A": 2 * e2}},
		{"A", 1, values{"[B]": 1, "A": e2}}, {"B", 1, values{"[B]": 0.5}}, {"c", 4, values{"A": 12 * e2, "B": 24}},
		{"C", 8, values{"C": 8 + 6*(1-e2)}}, {"[C]", 8, values{"C": 16 + 6*(1-e2)}},
	} {
		t.Run(c.name, func(t *testing.T) {
			for _, opts := range []sbml.Options{{Set: values{c.name: c.value}}, {Free: []string{c.name}}} {
				m, _, err := convert(t.Context(), linked, nil, opts)
				modeltest.Must(t, err)
				expect(t, m, c.want, inprocess.Setting{Name: c.name, Value: c.value})
				if _, err := m.Resolve(c.name); opts.Free != nil && err != nil {
					t.Error(err)
				}
			}
		})
	}
}

func TestEitherFormOfASpeciesCanBeSetLater(t *testing.T) {
	m, _, err := convert(t.Context(), linked, nil, sbml.Options{})
	modeltest.Must(t, err)
	expect(t, m, values{"[B]": 1, "A": 2 * e2}, inprocess.Setting{Name: "A", Value: 2}, inprocess.Setting{Name: "c", Value: 4})
}

func TestFormulasOverIDs(t *testing.T) {
	m, _, err := convert(t.Context(), linked, nil, sbml.Options{
		Parameters: []sbml.Parameter{{Name: "in", Value: 4}, {Name: "k", Value: 3}},
		Starts:     []sbml.Formula{{Name: "A", Text: "in/2"}},
		Outputs:    []sbml.Formula{{Name: "seen", Text: "-B**2 + log(A) + log(8, 2)*time + 1e-1*piecewise(1, in > 5, 10)"}},
	})
	modeltest.Must(t, err)
	expect(t, m, values{"seen": -36 + math.Ln2 - 2 + 6 + 1})
	expect(t, m, values{"[B]": 15}, inprocess.Setting{Name: "in", Value: 10})
	for text, want := range map[string]string{"A +": "not a formula", "Z": `the id "Z"`, "f(A)": "f with 1 argument", "'a'": "not a formula"} {
		_, _, err := convert(t.Context(), linked, nil, sbml.Options{Outputs: []sbml.Formula{{Name: "seen", Text: text}}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}
