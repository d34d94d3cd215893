package sbml_test

import (
	"math"
	"strings"
	"testing"
)

var (
	cell  = compartments("c size='2'")
	decay = reaction("id='r'", "A", "B", "{(times c A)}")
	fed   = cell + species("A initialAmount='1'", "B initialAmount='0'") + reaction("id='feed'", "", "A", "{1}")
	e2    = math.Exp(-2)
)

// Each model has a closed form, which is given at t = 2.
var models = []struct {
	name, text string
	want       values
}{
	{
		"reaction", file(cell + species("A initialConcentration='3'", "B initialAmount='1'") + reaction("id='r'", "A", "B stoichiometry='2'", "{(times c A)}")),
		values{"[A]": 3 * e2, "A": 6 * e2, "B": 1 + 12*(1-e2), "r": 6 * e2, "c": 2},
	},
	{
		"substance units and a boundary", file(cell + species("A initialConcentration='3' hasOnlySubstanceUnits='true'", "B initialAmount='1' boundaryCondition='true'") + decay),
		values{"A": 6 * e2 * e2, "[B]": 0.5},
	},
	{
		"a local parameter hides another", file(cell + species("A initialAmount='0'") + parameters("k value='5'") +
			reaction("id='r'", "", "A", "{k}"+list("listOfLocalParameters", "<localParameter id='k' value='3'/>"))),
		values{"A": 6, "k": 5, "r.k": 3},
	},
	{
		"conversion factors", strings.Replace(file(cell+species("A initialAmount='9' conversionFactor='f'", "B initialAmount='0'")+
			parameters("f value='2'", "g value='3'")+reaction("id='r'", "A", "B", "{1}")), "<model", "<model conversionFactor='g'", 1),
		values{"A": 5, "B": 6},
	},
	{
		"a stoichiometry that grows", file(cell + species("A initialAmount='0'") + reaction("id='r'", "", "A id='n' constant='false'", "{3}") + rule("assignment", "n", "@time")),
		values{"A": 6, "n": 2},
	},
	{
		"a growing compartment", file(compartments("c size='2' constant='false'") + rule("rate", "c", "1") + variables("d") + rule("assignment", "d", "(@rateOf A)") +
			species("A initialConcentration='3' constant='true'", "B initialAmount='2'") + rule("rate", "B", "1")),
		values{"A": 6, "[A]": 1.5, "[B]": 3, "B": 12, "d": -6.0 / 16},
	},
	{
		"initial assignments see the start", file(cell + species("A initialAmount='6'", "B") + decay + variables("v") + parameters("k") +
			rule("assignment", "v", "(plus A r @time)") + initially("k", "v") + initially("B", "(times 2 k)")),
		values{"k": 9, "[B]": 18 + 3*(1-e2)},
	},
	{
		"a size starts from a concentration in it", file(compartments("c constant='false'") + rule("rate", "c", "1") + initially("c", "A") + species("A initialConcentration='3'")),
		values{"c": 5, "A": 9},
	},
	{
		"infinite bounds", file(parameters("end value='INF'") + variables("x value='0'", "y value='1'", "seen value='NaN'") + when("(gt @time end)", "y", "2") +
			when("(gt x 1)", "seen", "@time") + rule("rate", "x", "(piecewise (piece 1 (and (lt x end) (lt @time end))) (otherwise 0))")),
		values{"x": 2, "y": 1, "seen": 1},
	},
	{
		"functions", file(function("exp", "(lambda (bvar t) (bvar pi) (plus (exp t) pi #pi))") + function("now", "(lambda (times 2 @time))") +
			variables("x", "y value='0'") + rule("assignment", "x", "(f:exp 0 (f:now))") + rule("rate", "y", "(f:now)")),
		values{"x": 5 + math.Pi, "y": 4},
	},
	{
		"COPASI's rateOf, where NaN leaves no solution", file(function("rateOf", "(lambda (bvar a) #notanumber)") + variables("x value='1'", "y value='0'") +
			rule("rate", "x", "(minus x)") + rule("rate", "y", "(times x (f:rateOf x))")),
		values{"y": (e2*e2 - 1) / 2},
	},
	{
		"jumps", file(variables("x value='0'", "y value='0'") + rule("rate", "x", "(ceiling (times 2 @time))") +
			rule("rate", "y", "(piecewise (piece 1 (lt @time 0.5)) (piece 10 (lt 1 @time 1.25)) (otherwise 0))")),
		values{"x": 5, "y": 3},
	},
	{
		"values that are not finite", file(parameters("inf value='-INF'", "nan value='NaN'", "a", "unset") + initially("a", "#infinity") +
			variables("b") + rule("assignment", "b", "(piecewise (piece 1 (lt @time 1)))")),
		values{"inf": math.Inf(-1), "nan": math.NaN(), "a": math.Inf(1), "b": math.NaN(), "unset": math.NaN()},
	},
	{
		"a tiny compartment", file(compartments("c size='1e-18'") + species("A initialConcentration='3'", "B initialAmount='0'") + decay),
		values{"A": 3e-18 * e2, "[B]": 3 * (1 - e2)},
	},
	{
		"a tiny compartment that grows", file(compartments("c size='1e-18' constant='false'") + rule("rate", "c", "(times c (cos (times 9 @time)))") +
			species("A initialAmount='0'") + reaction("id='r'", "", "A", "{(times 1e-18 (sin (times 20 @time)))}")),
		values{"c": 1e-18 * math.Exp(math.Sin(18)/9), "A": 1e-18 * (1 - math.Cos(40)) / 20},
	},
	{
		"an event at an instant sets a concentration", file(cell + species("A initialAmount='1'", "B initialAmount='0'") + decay + when("(eq @time 1)", "A", "5")),
		values{"A": 10 / math.E},
	},
	{
		"an event that resizes keeps amounts", file(compartments("c size='2' constant='false'") + species("A initialAmount='1'", "B initialConcentration='0'") +
			rule("rate", "B", "1") + when("(gt @time 1)", "c", "4")),
		values{"A": 1, "[A]": 0.25, "[B]": 1.5},
	},
	{
		"delays see the initial assignments", file(variables("x", "y", "z", "w") + initially("x", "(times 3 @time)") + rule("rate", "x", "1") +
			rule("assignment", "y", "(@delay x 3)") + rule("assignment", "z", "(@delay x 0.5)") + rule("assignment", "w", "(@delay (@rateOf y0) 3)") +
			variables("y0 value='1'") + rule("rate", "y0", "1")),
		values{"y": -3, "z": 1.5, "w": 0},
	},
	{
		"a linear algebraic rule sizes a compartment", file(compartments("c size='7' constant='false'") + species("A initialConcentration='3'") +
			algebraic("(minus (times 2 c) (plus 4 @time))")),
		values{"c": 3, "A": 6},
	},
	{
		"algebraic rules are matched", file(variables("x value='1'", "y value='1'") + algebraic("(minus (plus x y) 5)") + algebraic("(minus (times x x) (plus 2 @time))")),
		values{"x": 2, "y": 3},
	},
	{
		"a fast reaction", file(cell + species("A initialAmount='6'", "B initialAmount='0'") +
			reaction("id='f' fast='true'", "A", "B", "{(minus (times 2 A) B)}") + reaction("id='r'", "B", "", "{(times c B)}")),
		values{"A": 2 * math.Exp(-4.0/3), "B": 4 * math.Exp(-4.0/3)},
	},
	{
		"two fast reactions make one equilibrium, which an event disturbs", file(cell + species("A initialAmount='6'", "B initialAmount='0'") +
			reaction("id='f' fast='true'", "A", "B", "{(times 2 A)}") + reaction("id='g' fast='true'", "B", "A", "{B}") + when("(gt @time 1)", "A", "(plus A 3)")),
		values{"A": 4, "B": 8},
	},
	{
		"a fast reaction runs the way of its rate", file(cell + species("A initialAmount='1'", "B initialAmount='5'") +
			reaction("id='f' fast='true'", "A", "B", "{(times -1 A B)}")),
		values{"A": 6, "B": 0},
	},
	{
		"a fast reaction goes on with the reactant that is scarcer", file(cell + species("A initialAmount='1'", "D initialAmount='2'") +
			strings.Replace(reaction("id='f' fast='true'", "A", "", "{(times A A D)}"), "<speciesReference", "<speciesReference species='D'/><speciesReference", 1) +
			reaction("id='r'", "", "A", "{3}")),
		values{"A": 5, "D": 0},
	},
	{
		"events switch a fast reaction on and off", file(fed + variables("k value='0'") + reaction("id='f' fast='true'", "A", "B", "{(times k A)}") +
			when("(gt @time 0.5)", "k", "1") + when("(gt @time 1.5)", "k", "0")),
		values{"A": 0.5, "B": 2.5},
	},
	{
		"the time switches it on", file(fed + reaction("id='f' fast='true'", "A", "B", "{(piecewise (piece A (lt 0.5 @time)) (otherwise 0))}")),
		values{"A": 0, "B": 3},
	},
	{
		"an event changes a fast stoichiometry", file(fed + reaction("id='f' fast='true'", "A", "B id='n' stoichiometry='1'", "{A}") + when("(gt @time 1)", "n", "3")),
		values{"A": 0, "B": 5},
	},
	{
		"a rule does", file(fed + reaction("id='f' fast='true'", "A", "B id='n'", "{A}") + rule("assignment", "n", "(plus 1 (power @time 2))")),
		values{"A": 0, "B": 3 + 8.0/3},
	},
	{
		"the rate of an algebraic unknown, and initial values that depend on it", file(variables("y value='3'", "rate", "first", "slope") +
			algebraic("(minus (times y y) (plus 2 @time))") + rule("assignment", "rate", "(@rateOf y)") + initially("first", "y") + initially("slope", "rate")),
		values{"y": 2, "rate": 0.25, "first": math.Sqrt2, "slope": 0.5 / math.Sqrt2},
	},
	{
		"an algebraic rule ties a compartment to its species", file(compartments("c constant='false'") + species("A initialConcentration='1'") +
			algebraic("(minus c (times 2 A))") + reaction("id='r'", "", "A", "{1}")),
		values{"A": 4, "c": math.Sqrt(8)},
	},
	{
		"events keep states within bounds", file(cell + species("A initialAmount='0.125'") + reaction("id='r'", "", "A", "{(minus @time 1)}") +
			when("(lt A 0)", "A", "0") + variables("x value='0'") + parameters("top value='0.25'") + rule("rate", "x", "(minus 1 @time)") + when("(lt top x)", "x", "top")),
		values{"A": 0.5, "x": -0.25},
	},
	{
		"events give and take values that are not finite", file(variables("x value='0'", "due value='INF'", "lost value='1'", "least value='1'") + rule("rate", "x", "1") +
			when("(gt @time 0.5)", "due", "(plus x 1)", "lost", "#notanumber", "least", "(minus #infinity)") + when("(gt @time due)", "x", "0")),
		values{"x": 0.5, "due": 1.5, "lost": math.NaN(), "least": math.Inf(-1)},
	},
	{
		"a size of 0, and a local parameter with no value and no use", file(compartments("c size='0'") + species("A initialAmount='1'") +
			reaction("id='r'", "", "A", "{3}"+list("listOfLocalParameters", "<localParameter id='k'/>"))),
		values{"A": 7},
	},
	{
		"a compartment with no dimensions is given a size", file(compartments("c spatialDimensions='0'") + initially("c", "2") +
			species("A initialAmount='6'") + variables("x") + rule("assignment", "x", "A")),
		values{"x": 3},
	},
	{
		"t beside its other names", file(parameters("t value='1'", "t_ value='2'", "t___ value='3'")),
		values{"t": 1, "t_": 2, "t___": 3},
	},
	{
		"Level 2, with what is passed over", strings.Replace(file(
			`<notes><p>a <notes> b </notes><!-- </notes> --><![CDATA[</notes>]]> &nbsp;</p></notes><annotation/>`+
				`<l:listOfLayouts xmlns:l="http://www.sbml.org/sbml/level3/version1/layout/version1"><l:layout/></l:listOfLayouts>`+
				cell+species("A initialAmount='0'")+list("listOfReactions", "<reaction id='r'>", list("listOfProducts",
				"<speciesReference species='A'><stoichiometryMath>{(plus 1 2)}</stoichiometryMath></speciesReference>"), list("kineticLaw",
				`<math><apply><times/><cn type="rational">1<sep/>4</cn><cn type="e-notation"> 2 <sep/> 1 </cn><ci>k</ci></apply></math>`, parameters("k value='2'")), "</reaction>")),
			`level3/version1/core" level="3" version="1"`, `level2/version4" level="2" version="4"`, 1),
		values{"A": 60},
	},
}

func TestModels(t *testing.T) {
	for _, m := range models {
		t.Run(m.name, func(t *testing.T) { check(t, m.text, nil, m.want) })
	}
}

func TestOperators(t *testing.T) {
	text, want := variables("x value='0'")+rule("rate", "x", "1"), values{}
	for formula, v := range map[string]float64{
		"(minus 1 (minus x 5))": 4, "(minus (minus x))": 2, "(power -3 x)": 9, "(minus (power x 2))": -4, "(power x (power x 3))": 256,
		"(power (power x 3) x)": 64, "(divide 12 (times x 3))": 2, "(divide 12 (divide x 4))": 24, "(times)": 1, "(plus)": 0, "(minus x -1)": 3,
		"(minus (plus x 1))": -3, "(plus 1 (minus (plus x 1)))": -2, "(root (degree 3) (times 4 x))": 2, "(log (times 50 x))": 2,
		"(log (logbase 4) x)": 0.5, "(factorial (plus x 3))": 120, "(quotient -7 x)": -3, "(rem -7 x)": -1, "(min 5 x 3)": 2, "(max x)": 2,
		"(xor x 1 3)": 1, "(xor x #true)": 0, "(and)": 1, "(or 0 x)": 1, "(implies x 0)": 0, "(plus (not x) 3)": 3, "(not (gt x 3))": 1,
		"(eq x 2 2)": 1, "(lt 1 x 2)": 0, "(neq (gt x 1) (gt x 3))": 1, "(times 3 (gt x 1))": 3, "(arccot x)": math.Atan(0.5),
		"(arcsec x)": math.Pi / 3, "(arccoth x)": math.Atanh(0.5), "(sech x)": 1 / math.Cosh(2), "#exponentiale": math.E, "@avogadro": 6.02214179e23,
		"(plus 1 (piecewise (piece (piecewise (piece 1 0) (otherwise 2)) x) (otherwise 3)))": 3,
	} {
		name := "v" + strings.Repeat("_", len(want))
		text, want[name] = text+variables(name)+rule("assignment", name, strings.ReplaceAll(formula, " x", " (floor (plus x 0.5))")), v
	}
	check(t, file(text), nil, want)
}

// No id may be taken for a word of the .ode language, in any role.
func TestAwkwardIDs(t *testing.T) {
	for _, id := range strings.Fields(`t T t_ time pi e j i d p b n w g do done if then else and or not of sum shift to when at after priority
		persistent initially while true false stop triggered history table boundary solve init param aux number order scale global set only
		exp ln Sin delay inf nan clock A_0 c_0 _ __1 dt dA int volterra wiener markov special export options arret`) {
		t.Run(id, func(t *testing.T) {
			others := variables("y_ value='0'") + rule("rate", "y_", "(plus (times @time #pi) (exp 0))")
			y := 2*math.Pi + 2
			check(t, file(cell+others+species(id+" initialAmount='2'")+reaction("id='r'", id, "", "{(times c "+id+")}")+
				when("(and (gt @time 1) (gt "+id+" 0))", id, "(times 2 "+id+")")), nil, values{id: 4 * e2, "[" + id + "]": 2 * e2, "y_": y})
			check(t, file(others+parameters(id+" value='3'")+variables("A value='1'", "k_")+rule("rate", "A", id)+initially("k_", "A")+
				when("(lt "+id+" @time)", "A", id)), nil, values{id: 3, "A": 7, "k_": 1, "y_": y})
			check(t, file(others+variables(id)+rule("assignment", id, "(plus y_ 1)")), nil, values{id: y + 1})
			check(t, file(others+function(id, "(lambda (bvar "+id+") (times 2 "+id+"))")+variables("A")+rule("assignment", "A", "(f:"+id+" y_)")), nil, values{"A": 2 * y})
		})
	}
}
