package sbml_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/format/sbml"
)

func assigned(formula string) string {
	return file(variables("x") + "\n" + rule("assignment", "x", formula))
}

// doubling makes n definitions, each of which uses the one before twice.
func doubling(n int, define func(name, before string) string) (all []string) {
	for i := range n {
		all = append(all, define(fmt.Sprint("d", i+1), fmt.Sprint("d", i)))
	}
	return all
}

// Each gives its file, the line of the fault, and words of the message.
var refusals = []struct {
	text string
	line int
	want string
}{
	{"", 1, "not well-formed XML"},
	{"<?xml version='1.0'?>\n<html/>", 2, "not an SBML file"},
	{head + "\n<model>\n</sbml>", 3, "</sbml> closes no element"},
	{head + "\n<model>\n<notes>", 3, "ends before <notes> is closed"},
	{head + "\n<model id=a/>", 2, "not well-formed XML"},
	{head + "</sbml>", 1, "holds no model"},
	{"<sbml level='1'/>", 1, "Level 1 is not supported"},
	{"<!DOCTYPE sbml [<!ENTITY a 'b'>]>" + file(""), 1, "entities are not supported"},
	{strings.ReplaceAll(file(""), "comp", "qual"), 1, "package qual is not supported"},
	{file("\n<f:listOfObjectives xmlns:f='http://www.sbml.org/sbml/level3/version1/fbc/version2'/>"), 3, "package fbc is not supported"},
	{file("\n<listOfSpecies><specie/></listOfSpecies>"), 3, "<specie> is not supported inside <listOfSpecies>"},
	{file("\n" + parameters("a=1 value='1'")), 3, `"a=1" is not an id`},
	{file("\n" + parameters("a value='1,5'")), 3, `"1,5" is not a number`},
	{file(parameters("a") + "\n" + cell + compartments("a")), 3, "the id a is already used, on line 2"},
	{file(parameters("k") + variables("x value='1'") + rule("rate", "x", "k")), 2, "the parameter k has no value"},
	{file(cell + "\n" + species("A", "B") + decay + rule("rate", "A", "1")), 3, "both a rule and reactions change A"},
	{file(cell + "\n" + reaction("id='r'", "c", "", "{1}")), 3, "c is not a species"},
	{file(parameters("k value='1'") + "\n" + algebraic("k")), 3, "overdetermined"},
	{file(function("f", "(lambda (bvar u) (f:f u))") + variables("x") + rule("assignment", "x", "(f:f 1)")), 2, "f calls itself"},
	{file(variables("x value='1'") + rule("rate", "x", "(@rateOf x)")), 2, "the rate of x is defined in terms of itself"},
	{file(variables("x", "y") + initially("x", "y") + initially("y", "x") + rule("rate", "x", "1")), 2, "in terms of itself"},
	{file("\n" + variables("x", "y") + algebraic("(plus 1 (times x x))") + initially("y", "x")), 3, "no solution of the rules is found"},
	{file("\n" + variables("x") + algebraic("(plus (@rateOf x) (times x x))")), 3, "cannot use the rate of what one determines"},
	{assigned("(plus x 1)"), 3, "x is defined in terms of itself"},
	{assigned("y"), 3, `nothing in the model has the id "y"`},
	{assigned("(int 1)"), 3, "the MathML element <int> is not supported"},
	{assigned("(@distrib/normal 0 1)"), 3, `distrib/normal" is not supported`},
	{assigned("(divide 1)"), 3, "<divide> cannot take 1 argument"},
	{assigned(strings.Repeat("(abs ", 3000) + "1" + strings.Repeat(")", 3000)), 3, "nested 2000 deep"},
	{assigned(strings.Repeat("(lt 0 ", 40) + "@time" + strings.Repeat(" 1)", 40)), 1, "passes the limit"},
	{file(submodel("s", "main", "", "")), 2, "main contains itself"},
	{external("a.xml", "part"), 2, "given as text"},
	{file(submodel("s", "d40", "", ""), append(doubling(40, func(name, before string) string {
		return definition(name, submodel("a", before, "", "")+submodel("b", before, "", ""))
	}), definition("d0", ""))...), 2, "limit of 10000 submodels"},
	{file(function("d0", "(lambda @time)") + variables("x") + rule("assignment", "x", "(f:d60)") + strings.Join(doubling(60, func(name, before string) string {
		return function(name, "(lambda (plus (f:"+before+") (f:"+before+")))")
	}), "")), 1, "passes the limit"},
}

func TestRefusalsNameTheCauseAndThePlace(t *testing.T) {
	for _, c := range refusals {
		_, _, err := convert(t.Context(), c.text, nil, sbml.Options{})
		faults, ok := errors.AsType[dsl.Diagnostics](err)
		if !ok || faults[0].File != "m.xml" || faults[0].Pos.Line != c.line || !strings.Contains(faults[0].Message, c.want) {
			t.Errorf("want %q on line %d, got %v", c.want, c.line, err)
		}
	}
}

func TestWhatIsAssumedGetsAWarning(t *testing.T) {
	m, _, err := convert(t.Context(), file(compartments("c")+species("A", "B initialAmount='1'")+decay+
		list("listOfReactions", "<reaction id='idle'/>")+list("listOfConstraints", list("constraint", "{(gt A 0)}"))), nil, sbml.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"c has no value, so it is 1", "A has no initial value", "idle has no kinetic law", "constraint is not checked"} {
		if got := dsl.Diagnostics(m.Warnings).Error(); !strings.Contains(got, want) {
			t.Errorf("no warning says %q:\n%s", want, got)
		}
	}
}

func TestNamesStayText(t *testing.T) {
	const name = `name='a&#10;x = 5 &#x202E;\'`
	text := strings.Replace(file(variables("x value='1' "+name)+rule("rate", "x", "1")), "<model", "<model "+name, 1)
	check(t, text, nil, values{"x": 3})
	if _, ode, _ := convert(t.Context(), text, nil, sbml.Options{}); !strings.Contains(string(ode), `x' = 1  # a x = 5 \`+"\n") {
		t.Errorf("it converts to:\n%s", ode)
	}
}
