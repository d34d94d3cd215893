package dsl_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/symdiff"
)

func TestFormulas(t *testing.T) {
	for formula, want := range map[string]float64{
		"1/2": 0.5, "7 - 2 - 1": 4, "12/2/3": 2, "-x^2": -9, "-2**2": -4, "2^-1": 0.5, "2^-x^2": 1.0 / 512, "a*-x": -6, "+x": 3,
		"(2^3)^2": 64, "2^(3^2)": 512, "010 + 1.e1 + .5E+1": 25, "99999999999999999999": 1e20, "2*t": 1, "PI - π + pi": math.Pi,
		"x > a": 1, "x <= a": 0, "x >= 3": 1, "x == 3": 1, "x != 3": 0, "x^2 < 10": 1, "x < -1": 0,
		"x < a + 2 ? 10 : 20": 10, "x < 1 ? 1 : x < 4 ? 2 : 3": 2, "2*x > 5 && a + 1 == 3": 1, "x < 1 or a*x > 5 and a > 1": 1,
		"!0*5": 5, "not(x) + 1": 1, "a & x": 1, "0 | x": 1, "a < x & x < 4": 1, "if(x > a)then(1)else(2) + 1": 2, "if(a - 2, 1, 7)": 7,
		"IF (x < 0) THEN (ln(-x)) ELSE (4)": 4, "heav(x - 3)": 1, "heav(-x)": 0, "sign(x - 3)": 0, "sign(-x)": -1,
		"min(x, a, 7)": 2, "max(-x, a)": 2, "abs(-x)": 3, "flr(-x/2)": -2, "ceil(x/2)": 2, "floor(log10(1000))": 3, "log2(x + 5)": 3,
		"mod(-1, 3)": 2, "mod(-x, a)": 1, "mod(2*x, a)": 0, "hypot(x, 4)": 5, "pow(a, x)": 8, "cot(x)*tan(x)": 1, "sech(x)*cosh(x)": 1,
		"exp(lgamma(x + 1))": 6, "besselj(1, a)": math.J1(2), "sum(1, 3)of(i'*x)": 18, "sum(1, 0)of(x)": 0,
	} {
		m := parse(t, lines("param a = 2 // init x = 3 // x' = "+formula))
		if got := field(m, 0.5, start(m))[0]; !near(got, want, 1e-14) || len(cautions(m)) > 0 {
			t.Errorf("%s = %g, want %g %v", formula, got, want, cautions(m))
		}
	}
}

func TestModOfVariablesIsModOfNumbers(t *testing.T) {
	m := parse(t, "a' = mod(a, b)\nb' = 0")
	for a := -7.0; a <= 7; a += 0.5 {
		for _, b := range []float64{-3, -0.5, 2, 3} {
			want := parse(t, fmt.Sprintf("x' = mod(%g, %g)", a, b)).States[0].Field.Value
			if got := field(m, 0, []float64{a, b})[0]; got != want {
				t.Errorf("mod(%g, %g) = %g, want %g", a, b, got, want)
			}
		}
	}
}

// describe prints the parameters, each state with its initial value and slope, the outputs and the span.
func describe(m *dsl.Model) string {
	var parts []string
	for _, p := range m.Params {
		parts = append(parts, fmt.Sprintf("%s=%.6g", p.Name, p.Value))
	}
	y := start(m)
	for i, slope := range field(m, m.T0, y) {
		parts = append(parts, fmt.Sprintf("%s:%.6g,%.6g", m.States[i].Name, y[i], slope))
	}
	for i, v := range outputs(m, m.T0, y) {
		parts = append(parts, fmt.Sprintf("%s~%g", m.Aux[i].Name, v))
	}
	return strings.ReplaceAll(strings.Join(parts, " ")+fmt.Sprintf(" [%g,%g]", m.T0, m.T1), ",-0 ", ",0 ")
}

func TestModels(t *testing.T) {
	for src, want := range map[string]string{
		"x' = f(a) // f(u) = g(u, 1) // g(u, v) = u + v // a = 2*b // b = k // param k = 3":            "k=3 x:0,7 [0,20]",
		"param a = 8/4, b = 2*a c = 1 // !d = b + c // x' = d // init x = b":                           "a=2 c=1 x:4,5 [0,20]",
		"x'' = -x - y' // y''' = 1 // init x = 1, x' = 2 // y'(0) = 3":                                 "x:1,2 x':2,-4 y:0,3 y':3,0 y'':0,1 [0,20]",
		"x' = 1 // time -pi/pi to -3":                                                                  "x:0,1 [-1,-3]",
		"x' = 1 // time (1) to 1":                                                                      "x:0,1 [1,1]",
		"x' = 1 // @ t0=5, total=2, dt=-.1":                                                            "x:0,1 [5,3]",
		"in' = let + nil + not + and + if // param let = 1, nil = 2, not = 3, and = 4, if = 5":         "let=1 nil=2 not=3 and=4 if=5 in:0,15 [0,20]",
		"time' = order + p + d // order = 1 // p = 2 // d = 3 // init time = 4":                        "time:4,6 [0,20]",
		"x' = pi + sin(2) + sum(1, 2) + not(1) // pi = 3 // sin(u) = u // sum(a, b) = b // not(u) = 4": "x:0,11 [0,20]",
		"param exp = 2, T = 300 // x' = exp*exp(t) + T":                                                "exp=2 T=300 x:0,302 [0,20]",
		"v' = V - v // V' = K // param k = 2 // init V = 1":                                            "k=2 v:0,1 V:1,2 [0,20]",
		"x' = e // aux e = 2 + x // aux x = 1 // aux P.E. = 3":                                         "x:0,2 e~2 x_aux~1 P.E.~3 [0,20]",
		"number n = 3 // u[1..n]' = j + (j > 1 ? u[j-1] : 0) // init u[1..n] = 10*[j]":                 "u1:10,1 u2:20,12 u3:30,23 [0,20]",
		"u[0..2]' = sum(0, 2)of(u[i']) - u[mod(j + 1, 3)] // init u[0..2] = 2^j":                       "u0:1,5 u1:2,3 u2:4,6 [0,20]",
		"%[1..2] // x[j]'' = k[j] // par k[j]=[j] // % // y' = x2'":                                    "k1=1 k2=2 x1:0,0 x1':0,1 x2:0,0 x2':0,2 y:0,0 [0,20]",
		"f[1..2](u) = u*[j] // x' = f1(1) + F2(10)":                                                    "x:0,21 [0,20]",
		"x' = 1 + \\ # one // # between //   2; // b x-1 // set a {x=1 \\ // x=2} // only x":           "x:0,3 [0,20]",
		"# C:\\models\\ // x' = 1":                                                                     "x:0,1 [0,20]",
		"param T = 4, k = 2 // x' = T*k // time 0 to T":                                                "k=2 x:0,8 [0,4]",
		"par n=2,k=5 // !m=n+1 // x'=sum(1,m)of(n*k)":                                                  "k=5 x:0,30 [0,20]",
	} {
		if got := describe(parse(t, lines(src))); got != want {
			t.Errorf("%s:\n got %s\nwant %s", src, got, want)
		}
	}
}

func TestDerivedParametersFollow(t *testing.T) {
	m := parse(t, lines("param a = 1, b = 2*a // !c = b + 1 // number n = 10*a // x' = c + n // init x = c"))
	m.Params[0].Value = 5
	if got := describe(m); got != "a=5 x:11,61 [0,20]" {
		t.Error(got)
	}
}

func TestTextAndPositions(t *testing.T) {
	m := parse(t, "order 5\n  u[1..2]'  =\tu[j*1] + \\\n [j-2]*u[3-j] # */ go\nx''=-x\naux e = x²\n")
	var got []string
	for _, s := range m.States {
		got = append(got, fmt.Sprint(s.Pos, " ", s.Text))
	}
	want := []string{"{2 3} u1' = u1 + [1-2]*u[3-1]", "{2 3} u2' = u2 + 0*u[3-2]", "{4 1} dx/dt = x'", "{4 1} x''=-x"}
	if !slices.Equal(got, want) || m.Aux[0].Text != "e = x^2" || m.Order != 5 {
		t.Errorf("got %q, %q, order %d", got, m.Aux[0].Text, m.Order)
	}
}

// The solver looks for switches in comparisons, so a condition must never be a bare value.
func TestConditionsAreComparisons(t *testing.T) {
	cond := parse(t, "x' = t - 1 ? x : 2").States[0].Field.Args[0]
	if !slices.ContainsFunc(symdiff.Sorted(cond), func(n *symdiff.Node) bool { return n.Op == symdiff.Equal }) {
		t.Errorf("the condition is a %s", cond.Op)
	}
}

func TestResolve(t *testing.T) {
	m := parse(t, lines("param μ = 1, gk = 2, GK = 3, sigma = 2*gk, T = 1 // number n = 1 // V'' = μ // time 0 to T"))
	for name, want := range map[string]string{
		"GK": "{2 2}", "v": "{1 0}", " v′": "{1 1}", "\u00b5": "{2 0}", "Gk": "could be gk or GK", "gl": "did you mean gk?",
		"sigma": "computed from other names", "n": "a constant", "T": "the time span depends on it", "zeta": "the model has μ, gk, GK, V, V'",
	} {
		if got := fmt.Sprint(m.Resolve(name)); !strings.Contains(got, want) {
			t.Errorf("Resolve(%q) = %s, want %s", name, got, want)
		}
	}
}

func TestBundledModels(t *testing.T) {
	for name, want := range map[string]string{
		"logistic":      "r=1 K=1 y:0.01,0.0099 [0,10]",
		"vdp":           "mu=1 x:2,0 v:0,-2 [0,6.3]",
		"rigidbody":     "a:1,0 b:0,1.125 c:0.9,0 [0,20]",
		"fhn":           "a=0.7 b=0.8 eps=0.08 I=0.5 v:1,0.166667 w:1,0.072 [0,100]",
		"henonheiles":   "x:0.5,0 y:0,0.1 px:0,-0.5 py:0.1,-0.25 [0,10]",
		"lotkavolterra": "alpha=1.5 beta=1 gamma=3 delta=1 x:1,0.5 y:1,-2 [0,10]",
		"lorenz":        "sigma=10 rho=28 beta=2.66667 x:1,0 y:1,26 z:1,-1.66667 [0,20]",
	} {
		m, err := dsl.ParseFile(filepath.Join("..", "models", name+".ode"))
		if err != nil {
			t.Fatal(err)
		}
		if got := describe(m); got != want || len(m.Warnings) > 0 {
			t.Errorf("%s: %s %v", name, got, m.Warnings)
		}
	}
}

func TestFilesAsSavedAndPasted(t *testing.T) {
	const clean = "# café\nparam μ = 1.5e-3, φ1 = -2\nθ'' = -μ * θ^2 + fi / 2 - φ1 * (θ <= 4)\nfi = 3\ninit θ = 3, θ' = -1\ntime 0 to 2\n"
	utf16 := []byte{0xff, 0xfe}
	for _, r := range clean {
		utf16 = append(utf16, byte(r), byte(r>>8))
	}
	want := describe(parse(t, clean))
	for name, src := range map[string]string{
		"mark": "\ufeff" + clean, "UTF-16": string(utf16), "no last newline": strings.TrimSpace(clean),
		"CRLF":    strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":      strings.ReplaceAll(clean, "\n", "\r"),
		"Latin-1": strings.ReplaceAll(clean, "é", "\xe9"),
		"tabs":    strings.ReplaceAll(clean, " ", "\t"),
		"PDF":     strings.NewReplacer("-", "−", "''", "″", "'", "′", " ", "\u00a0", "*", "·", "^2", "²", "<=", "≤", "+ fi", "+ ﬁ", "-μ", "–\u00b5", "φ1 *", "𝜙₁\u2009×").Replace(clean),
		"Word":    strings.NewReplacer("''", "’’", "'", "’", "- ", "– ", "1.5e-3", "1.5×10⁻³", "= ", "=\u200b ").Replace(clean),
	} {
		if got := describe(parse(t, src)); got != want {
			t.Errorf("%s:\n got %s\nwant %s", name, got, want)
		}
	}
}

func BenchmarkParseArrays(b *testing.B) {
	src := lines("param d = 1 // u0' = 0 // u[1..4999]' = d*(u[j-1] - 2*u[j] + u[j+1]) + u[j]*(1 - u[j]) // u5000' = 0 // init u[0..5000] = sin([j])")
	for b.Loop() {
		parse(b, src)
	}
}

func TestModelsInTheManual(t *testing.T) {
	page, err := os.ReadFile(filepath.Join("..", "docs", "language.md"))
	if err != nil {
		t.Fatal(err)
	}
	var states []int
	for i, block := range strings.Split(string(page), "```") {
		if i%2 == 1 && strings.Contains(block, "init ") {
			m := parse(t, block)
			if states = append(states, len(m.States)); len(cautions(m)) > 0 {
				t.Error(cautions(m))
			}
		}
	}
	if !slices.Equal(states, []int{2, 101}) {
		t.Errorf("the models have %v states", states)
	}
}
