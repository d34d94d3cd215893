package events_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
	"github.com/pnodegen/pnodegen/internal/testkit/slow"
	"github.com/pnodegen/pnodegen/runtime"
)

// clock is a model in which x is the time, and only events change a and b.
func clock(lines string) string {
	return "x' = 1\na' = 0\nb' = 0\ninit x = 0, a = 0, b = 0\ntime 0 to 4\n" + strings.ReplaceAll(lines, " | ", "\n")
}

func TestSBMLRules(t *testing.T) {
	for _, c := range []struct {
		lines string
		want  [5]float64 // a at the times 0 to 4
		exact bool       // whether it needs the instant told from the moment after it, as no grid can
	}{
		{lines: "when x > 0.5, after 1 do a = x", want: [5]float64{0, 0, 1.5, 1.5, 1.5}},
		{lines: "when x > 0.5, after 1 do a = triggered(x) + 10*x", want: [5]float64{0, 0, 15.5, 15.5, 15.5}},
		{lines: "when x > 0.5, after 4*x do a = x", want: [5]float64{0, 0, 0, 2.5, 2.5}},
		{lines: "when x > 0.5, after 10 do a = 1"},
		{lines: "when t >= 0.1, after 3.9 do a = 1", want: [5]float64{4: 1}},
		{lines: "when x > 0.5 && x < 1, after 1, persistent do a = 1", want: [5]float64{0, 0, 1, 1, 1}},
		{lines: "when x > 0.5 && x < 1, after 1, while true do a = 1"},
		{lines: "when x > 0.5 && x < 1 || x > 1.25, after 1, while true do a = a + x", want: [5]float64{3: 2.25, 4: 2.25}},
		// Several firings of one rule wait at once, each with its own values, and overtake each other.
		{lines: "when mod(x, 1) > 0.5 && x < 2, after 3.5 - 2*x + 0.25 do a = 10*a + triggered(x)", want: [5]float64{3: 1.5, 4: 15.5}},
		{lines: "when x < 1, persistent do a = 1"},
		{lines: "when x < 1, initially false do a = 1", want: [5]float64{1, 1, 1, 1, 1}},
		{lines: "when 1, initially false, after 1.5 do a = triggered(x + 2)", want: [5]float64{0, 0, 2, 2, 2}},
		{lines: "when t >= 0, initially true do a = 1"},
		{lines: "when t >= 2, persistent do a = 1", want: [5]float64{0, 0, 1, 1, 1}},
		{lines: "when t > 2, persistent do a = 1", want: [5]float64{0, 0, 0, 1, 1}, exact: true},
		{lines: "when x >= 3, persistent do a = 1", want: [5]float64{3: 1, 4: 1}, exact: true},
		{lines: "when x > 3, persistent do a = 1", want: [5]float64{4: 1}, exact: true},
		{lines: "when t > 1, after 1 do a = 1", want: [5]float64{3: 1, 4: 1}, exact: true},
		{lines: "when t >= 1, persistent do b = 1 | when delay(b, 1) > 0.5 do a = 1", want: [5]float64{2: 1, 3: 1, 4: 1}, exact: true},
		{lines: "when t > 1, persistent do b = 1 | when delay(b, 1) > 0.5 do a = 1", want: [5]float64{3: 1, 4: 1}, exact: true},
		{lines: "when t >= 1, persistent do b = 1 | when delay(b, x/4) > 0.5 do a = x", want: [5]float64{2: 4.0 / 3, 3: 4.0 / 3, 4: 4.0 / 3}, exact: true},
		{lines: "when t > 0, persistent do a = 1", want: [5]float64{0, 1, 1, 1, 1}},
		{lines: "when t >= 4, persistent do a = 1", want: [5]float64{4: 1}},
		{lines: "when t > 4, persistent do a = 1"},
		{lines: "when t == 2, persistent do a = a + 1", want: [5]float64{0, 0, 1, 1, 1}},
		{lines: "when t*t == 2, persistent do a = a + t*t", want: [5]float64{0, 0, 2, 2, 2}},
		{lines: "when x*x == 2, persistent do a = a + x*x", want: [5]float64{0, 0, 2, 2, 2}},
		{lines: "when x >= 1.5 && x <= 1.5, persistent do a = a + 1", want: [5]float64{0, 0, 1, 1, 1}},
		{lines: "when mod(t, 1.5) == 0, initially false do a = a + 1", want: [5]float64{1, 1, 2, 3, 3}},
		{lines: "when floor(x) == 1.5, persistent do a = 1"},
		{lines: "when t == 1, after 1, while true do a = 1"},
		{lines: "when t >= 1, priority 1 do a = 10*a + 1 | when t >= 1, priority 2 do a = 10*a + 2", want: [5]float64{0, 21, 21, 21, 21}},
		// A priority is computed anew after each firing.
		{lines: "when t >= 1, priority 9 do b = 5 | when t >= 1, priority 2 do a = 10*a + 1 | when t >= 1, priority b do a = 10*a + 2", want: [5]float64{0, 21, 21, 21, 21}},
		// An event of a cascade goes ahead of one that has waited.
		{lines: "when t >= 1, priority 9 do b = 1 | when t >= 1, priority 2 do a = 10*a + 1 | when b > 0, priority 3 do a = 10*a + 2", want: [5]float64{0, 21, 21, 21, 21}},
		{lines: "when t >= 1, priority 9 do b = 1 | when t >= 1 && b == 0, priority 2, while true do a = 1"},
		// A trigger that holds only between two firings counts.
		{lines: "when t >= 1, priority 2 do b = 1 | when t >= 1, priority 1 do b = 0 | when b > 0, priority 0 do a = 1", want: [5]float64{0, 1, 1, 1, 1}},
		// 0.1 + 0.2 is 0.3.
		{lines: "when t >= 0.1, after 0.2, priority 2 do a = 10*a + 1 | when t >= 0.3, priority 1 do a = 10*a + 2", want: [5]float64{0, 12, 12, 12, 12}},
		{lines: "at 1 do b = 1 | when b > 0, after 0.5 do a = x", want: [5]float64{0, 0, 1.5, 1.5, 1.5}},
		{lines: "when t - b >= 0.1, persistent do b = t, a = a + 1", want: [5]float64{0, 10, 20, 30, 40}, exact: true},
		{lines: "when delay(x, 1) > 0.5, after 1 do a = triggered(delay(x, 0.25))", want: [5]float64{3: 1.25, 4: 1.25}, exact: true},
	} {
		p := modeltest.Problem(t, clock(c.lines), 0)
		for way, opts := range ways {
			if c.exact && (opts.Steps > 0 || opts.Control == runtime.Local) {
				continue
			}
			opts.At = []float64{0, 1, 2, 3, 4}
			sol, err := runtime.Solve[[]float64](t.Context(), p, opts)
			if err != nil {
				t.Errorf("%s, %s: %v", c.lines, way, err)
				continue
			}
			for n, row := range sol.Mean {
				if !(math.Abs(row[1]-c.want[n]) < 1e-6) || sol.Warnings != nil {
					t.Errorf("%s, %s: a(%d) = %v, want %v; warnings %q", c.lines, way, n, row[1], c.want[n], sol.Warnings)
				}
			}
		}
	}
}

func TestTiesAreBrokenEvenlyAndRepeatably(t *testing.T) {
	p := modeltest.Problem(t, clock("param last = 0 | "+
		"when t - last >= 0.002, priority 1, while true do last = t, a = a + 1 | when t - last >= 0.002, priority 1, while true do last = t, b = b + 1"), 0)
	opts := runtime.Options{At: []float64{3.999}}
	end := modeltest.Solve(t, p, opts).Mean[0]
	if a, b := math.Round(end[1]), math.Round(end[2]); a+b != 1999 || math.Abs(a-b) > 4*math.Sqrt(1999) {
		t.Errorf("the two fired %v and %v times", a, b)
	}
	if again := modeltest.Solve(t, p, opts).Mean[0]; !slices.Equal(end, again) {
		t.Errorf("%v, and then %v", end, again)
	}
}

func TestADelayRunsWithTheSpan(t *testing.T) {
	p := modeltest.Problem(t, clock("when x < -1, after 0.5 do a = x"), 0)
	p.T1 = -4
	if sol := modeltest.Solve(t, p, runtime.Options{At: []float64{-4}}); math.Abs(sol.Mean[0][1]+1.5) > 1e-9 {
		t.Errorf("a = %v", sol.Mean[0][1])
	}
}

func TestQueuedEventsThatCannotGoOn(t *testing.T) {
	for lines, want := range map[string]string{
		"when x > 1, after 0.5 - x do a = 1":                                        "delay is -0.5",
		"when x > 1, priority sqrt(-x) do a = 1":                                    "priority is NaN",
		"when x > 1 && a == 0, persistent do a = 1 | when a == 1, after 0 do a = 0": "without end",
	} {
		_, err := runtime.Solve[[]float64](t.Context(), modeltest.Problem(t, clock(lines), 0), runtime.Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", lines, err)
		}
	}
}

// Each firing would be late by up to a rounding of the time, and put off all that follow.
func TestAClockKeepsTimeThroughManyEvents(t *testing.T) {
	p := modeltest.Problem(t, "x' = 1\ninit x = 0\nwhen x >= 0.01, persistent do x = 0\ntime 1000 to 1005.005", 0)
	sol := modeltest.Solve(t, p, runtime.Options{RTol: 1e-9, ATol: 1e-12, At: []float64{p.T1}})
	if off := sol.Mean[0][0] - 0.005; math.Abs(off) > 1e-12 || len(sol.Events) != 500 {
		t.Errorf("after %d events it is off by %g", len(sol.Events), off)
	}
}

// The teeth of x shrink with y - 1, and end at t = 1. From there on the trigger stays true.
func TestAPileUpUnderSBMLRulesIsAWarning(t *testing.T) {
	p := modeltest.Problem(t, "x' = 1\ny' = -1\ninit x = 1, y = 2\nwhen x > y, persistent do x = 1\ntime 0 to 2", 0)
	sol := modeltest.Solve(t, p, runtime.Options{At: []float64{2}})
	if math.Abs(sol.Mean[0][0]-2) > 1e-6 || len(sol.Warnings) != 1 || !strings.Contains(sol.Warnings[0], "pile up at t = 1,") {
		t.Errorf("x = %v; warnings %q", sol.Mean[0][0], sol.Warnings)
	}
}

func TestAPileUpThatNeverEndsIsAnError(t *testing.T) {
	slow.Only(t)
	for _, model := range []string{
		clock("when a == 0, initially false, after 1e-9 do a = 1 | when a == 1, after 1e-9 do a = 0"),
		"x' = v\nv' = -9.81\ninit x = 1, v = 0\nwhen x < 0, persistent do v = -0.5*v\ntime 0 to 3",
	} {
		_, err := runtime.Solve[[]float64](t.Context(), modeltest.Problem(t, model, 0), runtime.Options{})
		if err == nil || !strings.Contains(err.Error(), "events pile up") {
			t.Errorf("%s: %v", model, err)
		}
	}
}
