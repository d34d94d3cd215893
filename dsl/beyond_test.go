package dsl_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/symdiff"
)

// summary writes what a model holds beyond a plain ODE. Expressions are taken at t = 2, with
// number i of the states at 10 + i, and input k at 100 + k.
func summary(m *dsl.Model) string {
	at := func(n *symdiff.Node) string {
		return fmt.Sprintf("%.6g", symdiff.Eval([]*symdiff.Node{n}, func(s symdiff.Slot) float64 {
			if s.Buffer == symdiff.ParamBuffer {
				return m.Params[s.Index].Value
			}
			return map[int]float64{symdiff.TimeBuffer: 2, symdiff.StateBuffer: 10, symdiff.InputBuffer: 100}[s.Buffer] + float64(s.Index)
		})[0])
	}
	var words []string
	say := func(wanted bool, word func() string) {
		if wanted {
			words = append(words, word())
		}
	}
	for _, s := range m.States {
		say(true, func() string {
			return s.Name + map[bool]string{false: "=", true: "~"}[s.Algebraic] + at(s.Init) + "," + at(s.Field)
		})
		say(s.History != nil, func() string { return "history " + at(s.History) })
	}
	for _, e := range m.Events {
		say(e.Condition != nil, func() string { return "when " + at(e.Condition) })
		say(e.Times != nil, func() string { return fmt.Sprint("at ", e.Times) })
		say(e.AtStart, func() string { return "start" })
		say(e.Stop, func() string { return "stop" })
		for _, set := range e.Sets {
			words = append(words, m.States[set.State].Name+":"+at(set.Value))
		}
	}
	for _, in := range m.Inputs {
		say(in.Table < 0, func() string { return "delay " + m.States[in.State].Name + "," + at(in.Argument) })
		say(in.Table >= 0, func() string { return fmt.Sprint(m.Tables[in.Table].X, m.Tables[in.Table].Y, " ", at(in.Argument)) })
	}
	for _, c := range m.Constraints {
		words = append(words, "0="+at(c.Value))
	}
	if b := m.Boundary; b != nil {
		words = append(words, fmt.Sprint("boundary ", b.Times, b.OnRequest))
		for _, c := range b.Conditions {
			words = append(words, at(c.Value))
		}
	}
	return strings.Join(words, " ")
}

// withFiles parses a model in a folder that holds a table of each kind.
func withFiles(t *testing.T, src string) (*dsl.Model, error) {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{"m.ode": lines(src), "a #1.csv": "t,f\n0,1\n4,9\n", "w.tab": "3\n0\n4\n1\n3\n9\n", "i.tab": "i3\n0\n4\n1\n3\n9\n"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dsl.ParseFile(filepath.Join(dir, "m.ode"))
}

var beyond = map[string]string{
	"x' = v // v' = 1 // when x < 3 + 8 do v = -x, x = v":                           "x=0,11 v=0,1 when 1 v:-10 x:11",
	"x' = 1 // when (x > 11) do stop":                                               "x=0,1 when 0 stop",
	"x' = 1 // at 5, 0:0.1:0.3 1, 2*k do x = t // number k = 3":                     "x=0,1 at [0 0.1 0.2 0.3 1 5 6] x:2",
	"x' = b // param a = 2 // !b = 3*a // x(0) = b // at 1 do a = -a":               "x=6,33 a=2,0 at [1] a:-11",
	"x' = b // param a = 2, b = 3*a // at 1 do b = a":                               "x=0,11 b=6,0 at [1] b:2",
	"x' = 1 // param a = 2, b = 3*a, c = b + 1 // x(0) = c // at 1 do b = 0, c = 0": "x=7,1 b=6,0 c=7,0 at [1] b:0 c:0",
	"v[1..2]' = 1 // when v[1..2] > 10 do v[j] = j":                                 "v1=0,1 v2=0,1 when 0 v1:1 when 1 v2:2",
	"x' = 1 // n' = 0 // when n == 11 do stop":                                      "x=0,1 n=0,0 when 1 stop",
	"x'=1 // when x < 3 + 4 do x = 1 // @ total=1":                                  "x=0,1 when 0 x:1",

	// A model's own names win, and notes stay notes.
	"stop' = do // param do = 1 // when do < stop do stop = do":                                 "stop=0,1 when 1 stop:1",
	"x' = when + at(2) + delay(1, 2) // when = 1 // at (u) = u*do // do = 2 // delay(a, b) = b": "x=0,7",
	"history' = table + solve // table = 1 // solve = boundary // boundary = 2":                 "history=0,3",
	"x'=1 // at 37 degrees, k=2 // when k is 0 we do little // history of x // done":            "x=0,1",

	"x' = delay(x, t) // history x = 1 + t":                         "x=1,100 history 3 delay x,2",
	"x' = delay(y, 3) // y = t*x + delay(x, 1) // init x = 4":       "x=4,1 delay x,3 delay x,4",
	"x' = delay(x, 0) // unused = delay(x, 1)":                      "x=0,10",
	"x'=delay(x,1) // init x=4 // @ delay=2":                        "x=4,100 history 0 delay x,1",
	"x'=delay(x,1) // x(0)=-3+t // @ delay=2":                       "x=-3,100 history -1 delay x,1",
	"x'=delay(x,1) // x(0)=3 // init x=4 // @ delay=2":              "x=4,100 history 3 delay x,1",
	"x'=delay(x,1) // x(0)=3 // done":                               "x=3,10 history 3",
	"x'=del_shft(x,1,3) // y'=0 // @ delay=4":                       "x=0,100 y=0,0 history 0 delay y,3",
	`x' = f(t) // table f = "a #1.csv" # measured // init x = f(1)`: "x=3,100 [0 4] [1 9] 2",
	"x'=w(x) // table w w.tab":                                      "x=0,118 [0 2 4] [1 3 9] 10",
	"x'=w(t) // table w i.tab":                                      "x=0,100 [0 2 2 4 4] [1 1 3 3 9] 2",
	"x'=w(3)+w(-1)*100 // table w % 3 0 4 a*t^2 // par a=2":         "x=0,-380",

	"x' = c // 0 = c - 2*x // solve c = 3":                           "x=0,11 c~3,0 0=-9",
	"x'=y // 0=y-x // solv y=2*x // x(0)=3":                          "x=3,11 y~6,0 0=1",
	"x'=a // a=x+b/2 // b=a/2 // done":                               "x=0,11 a~0,0 0=-1.75",
	"u'' = k // solve k = 2 // boundary u(1) = k, u'(0) = 2*u(1)":    "u=0,11 u'=0,12 k=2,0 boundary [1 0] false -2 -6",
	"u' = 3*v // v' = 1 // e = u*t // boundary u'(2) = e(2), v(2)=0": "u=0,33 v=0,1 boundary [2] false 13 11",
	"u'=v // v'=u // bdry u-1 // b v'-u'*t' // @ total=3":            "u=0,11 v=0,10 boundary [0 3] true 9 -23",
	"u'=1 // b hom_bcs(0) // done":                                   "u=0,1",

	"x'=1 // y'=0 // z'=0 // f=x // par a=1 // global 1 {x-1} {x=5;y=x+f;a=7;z=a}": "x=0,1 y=0,0 z=0,0 a=1,0 when 1 x:5 y:15 a:7 z:13",
	"x'=1 // global -1 x{arret=1;out_put=1}":                                       "x=0,1 when 0 stop",
	"x'=1 // global 0 t {x=4}":                                                     "x=0,1 when 0 start x:4",
	"x'=1 // global 0 t-1 {x=4}":                                                   "x=0,1 when 0 start x:4 when 1 x:4 when 0 x:4",
	"v[1..2]'=1 // global 1 v[1..2]-11 {v[j]=[j]}":                                 "v1=0,1 v2=0,1 when 0 v1:1 when 1 v2:2",

	"x'=1+sqrt(2*d)*w // wiener w // par d=0":       "x=0,1",
	"x'=normal(2,s)+ran(s) // par s=0":              "x=0,2",
	"x'=if(on==1)then(w)else(3) // w w // par on=2": "x=0,3",
	"x'=s*w // aux n=w // wiener w // number s=0":   "x=0,0",
}

func TestBeyondPlainODEs(t *testing.T) {
	for src, want := range beyond {
		if m, err := withFiles(t, src); err != nil {
			t.Errorf("%s:\n%v", src, err)
		} else if got := summary(m); got != want {
			t.Errorf("%s:\n got %s\nwant %s", src, got, want)
		}
	}
}

func TestErrorsBeyondPlainODEs(t *testing.T) {
	for src, want := range map[string]string{
		"x' = 1 // when x < 0":                                    ":2:1: cannot read this event",
		"x' = 1 // when x == 1 do stop":                           ":2:6: the condition tests a moving value",
		"x' = 1 // when x < 0, soon do stop":                      ":2:13: cannot read this clause",
		"x' = 1 // when x < 0, after do stop":                     "cannot read this clause",
		"x' = 1 // when x < 0, after 1, after 2 do stop":          "delay is given twice",
		"x' = 1 // when x < 0, persistent, while true do stop":    "persistence is given twice",
		"x' = 1 // when x < 0, after -1 do stop":                  "delay comes to -1",
		"x' = 1 // when x < 0 after 1 do stop":                    "an operator is missing before after",
		"x' = triggered(x)":                                       "triggered takes one value",
		"x' = 1 // at 1 do x = triggered(x)":                      "triggered takes one value",
		"x' = 1 // when x < 0 do x = delay(x, triggered(x))":      "cannot use triggered",
		"x' = 1 // when x < 0 do x = 1, x = 2":                    "changes x twice",
		"x' = a // a = 1 // at 1 do a = 2":                        "a cannot be changed",
		"x' = 1 // at 0:1e-9:1 do stop":                           "at most 1000000",
		"x' = 1 // at x do stop":                                  "cannot depend on the time or a state",
		"x' = 1 // param a = 1 // at a do a = 2":                  "which an event changes",
		"x' = delay(x, 1) // history x = x":                       "depends on a state",
		"x' = c // solve c = 1":                                   "0 algebraic equations, but solves for 1 unknown (c)",
		"x'=n // n=n+1 // done":                                   "n remembers its last value",
		"x'=m // m=max(m,x) // done":                              "m remembers its last value",
		"x' = 1 // boundary x = 1":                                "at which time it takes x",
		`x' = f(t) // table f = "b.csv"`:                          "does not exist",
		`x' = f(t) // table f = "."`:                              "is not a file",
		"x'=w(1) // table w % 3 0 1 w(t)":                         "in terms of itself",
		"x'=k(3) // table w w.tab // special k=mmult(1,4,w,x)":    "4 rows of the table w",
		"x'=k(0) // table w w.tab // special k=mmult(k(0),1,w,x)": "in terms of itself",
		"x'=g*(x+s*w) // wiener w // par g=2,s=1":                 "set s=0",
		"x'=(s*w+x)*g // wiener w // par s=1,g=2":                 "set s=0",
		"x'=s*w/g+ran(r) // wiener w // par s=1,g=2,r=1":          "set s=0, r=0",
		"x'=s*w // wiener w // par s=0 // global 1 x {s=1}":       "noise and random numbers",
		"x'=1 // x(0)=ran(1)":                                     "noise and random numbers",
	} {
		if _, err := withFiles(t, src); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s:\n got %v\nwant %s", src, err, want)
		}
	}
}

func TestWhatCanBeSet(t *testing.T) {
	m := parse(t, lines("x'=a+g*(1+s*n)+u(1)+v(t) // wiener n // table u % 2 0 1 b*t // table v % 2 0 1 c*t // par a=1,g=1,s=0,b=1,c=1 // global 1 x {a=2}"))
	for name, settable := range map[string]bool{"a": true, "A": true, "g": true, "s": false, "b": true, "c": false} {
		if slot, err := m.Resolve(name); (err == nil) != settable || settable && slot.Buffer != symdiff.ParamBuffer {
			t.Errorf("Resolve(%s) = %v, %v", name, slot, err)
		}
	}
	if !m.Holds("s", 0) || m.Holds("s", 1) || m.Holds("a", 1) {
		t.Error("only s holds its value, of 0")
	}
	for value, src := range []string{"x'=1+s*w // wiener w // par s=1", "x'=1+s*w // wiener w // par s=0"} {
		_, err := dsl.Options{Set: map[string]float64{"S": float64(value)}}.Parse(t.Context(), "m.ode", []byte(lines(src)))
		if (err == nil) != (value == 0) {
			t.Errorf("with s set to %d: %v", value, err)
		}
	}
}

func TestTextNamesNoFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f.csv")
	if err := os.WriteFile(path, []byte("t,f\n0,1\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, table := range []string{`table f = "` + path + `"`, "table f " + path} {
		src := []byte(lines("x' = f(t) // " + table))
		if _, err := dsl.Parse(path, src); err == nil || !strings.Contains(err.Error(), "can name no file") {
			t.Errorf("%s: %v", table, err)
		}
		given := dsl.Options{Tables: map[string]dsl.Table{"f": {X: []float64{0, 1}, Y: []float64{5, 6}}}}
		if m, err := given.Parse(t.Context(), "m.ode", src); err != nil || !slices.Equal(m.Tables[0].Y, []float64{5, 6}) {
			t.Errorf("%s: %v", table, err)
		}
	}
}
