package sbml_test

import (
	"context"
	"fmt"
	"io/fs"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/compiler/inprocess"
	"github.com/pnodegen/pnodegen/internal/format/sbml"
	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
	"github.com/pnodegen/pnodegen/runtime"
)

const head = `<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1" ` +
	`xmlns:comp="http://www.sbml.org/sbml/level3/version1/comp/version1" comp:required="true">`

// file makes a file of a model's contents, and of the definitions of its submodels. In them, {(plus a 1)}
// stands for that formula in MathML.
func file(model string, definitions ...string) string {
	text := head + "\n<model id='main'>" + model + "</model>"
	if definitions != nil {
		text += list("comp:listOfModelDefinitions", definitions...)
	}
	return regexp.MustCompile(`\{.*?\}`).ReplaceAllStringFunc(text+"</sbml>", mathML)
}

// mathML writes @x as a symbol of SBML's, #x as an element, and (f:g ...) as a call of the function g.
func mathML(formula string) string {
	var out strings.Builder
	var open []string
	words := strings.Fields(strings.NewReplacer("(", " (", ")", " ) ", "{", "", "}", "").Replace(formula))
	for _, word := range words {
		word, opens := strings.CutPrefix(word, "(")
		if opens && strings.Contains(" lambda bvar piecewise piece otherwise degree logbase ", " "+word+" ") {
			open = append(open, word)
			out.WriteString("<" + word + ">")
			continue
		} else if opens {
			open = append(open, "apply")
			out.WriteString("<apply>")
		}
		switch _, err := strconv.ParseFloat(word, 64); {
		case word == ")":
			out.WriteString("</" + open[len(open)-1] + ">")
			open = open[:len(open)-1]
		case word[0] == '@':
			out.WriteString(`<csymbol definitionURL="http://www.sbml.org/sbml/symbols/` + word[1:] + `">s</csymbol>`)
		case word[0] == '#', opens && !strings.HasPrefix(word, "f:"):
			out.WriteString("<" + strings.TrimPrefix(word, "#") + "/>")
		case err == nil && word[0] <= '9':
			out.WriteString("<cn>" + word + "</cn>")
		default:
			out.WriteString("<ci> " + strings.TrimPrefix(word, "f:") + " </ci>")
		}
	}
	return `<math xmlns="http://www.w3.org/1998/Math/MathML">` + out.String() + "</math>"
}

func list(name string, items ...string) string {
	return "<" + name + ">" + strings.Join(items, "") + "</" + name + ">"
}

// each makes an element of each item, which is an id and then perhaps more attributes.
func each(listName, name, more string, items []string) string {
	var all []string
	for _, item := range items {
		id, attrs, _ := strings.Cut(item, " ")
		all = append(all, fmt.Sprintf("<%s id='%s' %s %s/>", name, id, attrs, more))
	}
	return list(listName, all...)
}

func compartments(items ...string) string {
	return each("listOfCompartments", "compartment", "", items)
}
func species(items ...string) string {
	return each("listOfSpecies", "species", "compartment='c'", items)
}
func parameters(items ...string) string { return each("listOfParameters", "parameter", "", items) }

func variables(items ...string) string {
	return each("listOfParameters", "parameter", "constant='false'", items)
}

func rule(kind, id, formula string) string {
	return fmt.Sprintf("<listOfRules><%sRule variable='%s'>{%s}</%[1]sRule></listOfRules>", kind, id, formula)
}

func algebraic(formula string) string {
	return list("listOfRules", list("algebraicRule", "{"+formula+"}"))
}

func initially(id, formula string) string {
	return list("listOfInitialAssignments", "<initialAssignment symbol='"+id+"'>{"+formula+"}</initialAssignment>")
}

func function(id, formula string) string {
	return list("listOfFunctionDefinitions", "<functionDefinition id='"+id+"'>{"+formula+"}</functionDefinition>")
}

// reaction takes its attributes, and one reactant and one product with theirs. Either may be "".
func reaction(attrs, from, to, law string) string {
	side := func(name, ref string) string {
		if id, more, _ := strings.Cut(ref, " "); id != "" {
			return list(name, "<speciesReference species='"+id+"' "+more+"/>")
		}
		return ""
	}
	return list("listOfReactions", "<reaction "+attrs+">", side("listOfReactants", from), side("listOfProducts", to), list("kineticLaw", law), "</reaction>")
}

// when takes the targets and their formulas in turn.
func when(trigger string, sets ...string) string {
	var all []string
	for i := 0; i < len(sets); i += 2 {
		all = append(all, "<eventAssignment variable='"+sets[i]+"'>{"+sets[i+1]+"}</eventAssignment>")
	}
	return list("listOfEvents", list("event", list("trigger", "{"+trigger+"}"), list("listOfEventAssignments", all...)))
}

func convert(ctx context.Context, text string, files fs.FS, opts sbml.Options) (*dsl.Model, []byte, error) {
	d, err := sbml.Parse("m.xml", []byte(text), files)
	if err != nil {
		return nil, nil, err
	}
	return d.Convert(ctx, opts)
}

type values map[string]float64

// expect solves a model at the default tolerances, and compares its values at t = 2.
func expect(t *testing.T, m *dsl.Model, want values, settings ...inprocess.Setting) {
	t.Helper()
	var names []string
	for name := range want {
		names = append(names, name)
	}
	m, err := m.WithOutputs(names)
	modeltest.Must(t, err)
	p, err := inprocess.Once(m, 0, settings)
	modeltest.Must(t, err)
	p.T1 = 2
	sol, err := runtime.Solve[[]float64](t.Context(), runtime.Problem(p), runtime.Options{At: []float64{2}, Jacobian: runtime.DampingEK1})
	modeltest.Must(t, err)
	for k, name := range names {
		got, want := sol.Aux[0][k], want[name]
		if got != want && math.IsNaN(got) != math.IsNaN(want) || math.Abs(got/want-1) > 2e-5 && (want != 0 || math.Abs(got) > 1e-9) || math.IsInf(want, 0) && got != want {
			t.Errorf("%s = %v, want %v", name, got, want)
		}
	}
}

// check expects the values of a file, and of the text that it converts to.
func check(t *testing.T, text string, files fs.FS, want values) {
	t.Helper()
	m, ode, err := convert(t.Context(), text, files, sbml.Options{})
	modeltest.Must(t, err)
	expect(t, m, want)
	m, err = dsl.Parse("m.ode", ode)
	modeltest.Must(t, err)
	if expect(t, m, want); t.Failed() {
		t.Logf("it converts to:\n%s", ode)
	}
}
