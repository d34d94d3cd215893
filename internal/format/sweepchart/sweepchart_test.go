package sweepchart

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/compiler/inprocess"
	"github.com/pnodegen/pnodegen/internal/ensemble"
	"github.com/pnodegen/pnodegen/internal/ensemble/design"
	"github.com/pnodegen/pnodegen/internal/ensemble/statistics"
	"github.com/pnodegen/pnodegen/internal/format/chart"
	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
	"github.com/pnodegen/pnodegen/runtime"
)

func list(name string, values ...float64) Varied {
	return Varied{Name: name, List: design.Table(values)}
}

// drawn returns the first panel of the picture of a model's first state, and its note. A semicolon ends a line.
func drawn(t *testing.T, text string, s Sweep) (chart.Panel, string) {
	t.Helper()
	m, err := dsl.Parse("model.ode", []byte(strings.ReplaceAll(text, ";", "\n")))
	modeltest.Must(t, err)
	var names []string
	var lists []design.Design
	for i, v := range s.Varied {
		s.Varied[i].Param, names, lists = i, append(names, v.Name), append(lists, v.List)
	}
	family, err := inprocess.Vary(m, 0, nil, names)
	modeltest.Must(t, err)
	members, err := design.Product(lists...)
	modeltest.Must(t, err)
	s.Members, s.T0, s.T1, s.Columns = members.Count, m.T0, m.T1, []statistics.Column{{Name: "x"}}
	job := ensemble.Job{Problem: runtime.Problem(family.Problem), Options: runtime.Options{Control: runtime.BestEffort}, Count: members.Count}
	job.Member = func(number int64, params, y0 []float64) {
		members.Values(number, params)
		family.Initial(params, y0)
	}
	p := New(s)
	modeltest.Must(t, p.Gather(job, func(job ensemble.Job, _ bool, use func(*ensemble.Batch)) error {
		for b, err := range ensemble.Run(t.Context(), job) {
			if err != nil {
				return err
			}
			use(b)
		}
		return nil
	}))
	stacks, note := p.kind.layout()
	return stacks[0][0], note
}

func near(t *testing.T, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Fatalf("got %v, want %v", got, want)
	}
}

// Past its Hopf bifurcation the normal form has a cycle of radius sqrt(a). The fast one needs more rows.
func TestDiagramOfAHopfBifurcation(t *testing.T) {
	for _, speed := range []string{"1", "60"} {
		panel, note := drawn(t, "par a = 1, w = "+speed+"; x' = x*(a - x^2 - y^2) - w*y; y' = y*(a - x^2 - y^2) + w*x; init x = 1, y = 0; time 0 to 100",
			Sweep{Varied: []Varied{list("a", -1, 0.25, 1, 4)}})
		if len(panel.Layers) != 3 || note != "the extremes from t = 50 to 100" || len(panel.Layers[0].X) < 21 {
			t.Fatalf("%d layers, and the note %q", len(panel.Layers), note)
		}
		for k, sign := range []float64{-1, 1, 0} {
			for n, a := range panel.Layers[k].X {
				near(t, panel.Layers[k].Y[n], sign*math.Sqrt(max(a, 0)), 2e-3)
			}
		}
	}
}

func TestDiagramSaysWhenRowsAreTooFew(t *testing.T) {
	_, note := drawn(t, "par a = 1; x' = a; when x > 1 do x = 0; init x = 0; time 0 to 20", Sweep{Varied: []Varied{list("a", 1.1, 2.3)}, At: evenly(0, 20, 200)})
	if !strings.Contains(note, "from t = 10 to 20") || !strings.Contains(note, "lack of rows") {
		t.Errorf("the note is %q", note)
	}
}

func TestResultsAgainstAValueEndAtFailures(t *testing.T) {
	panel, note := drawn(t, "par a = 1; x' = a*x^2; init x = 1; time 0 to 1", Sweep{Varied: []Varied{list("a", 0.5, 2, -1, 0)}})
	curve := panel.Layers[len(panel.Layers)-1]
	if !slices.Equal(curve.X, []float64{-1, 0, 0.5}) || !slices.Equal(panel.Marks, []float64{2}) || !strings.Contains(note, "t = 1") {
		t.Fatalf("a curve over %v, marks at %v, and the note %q", curve.X, panel.Marks, note)
	}
	for n, a := range curve.X {
		near(t, curve.Y[n], 1/(1-a), 1e-5)
	}
}

func TestHeatMapHasEachMemberInItsCell(t *testing.T) {
	panel, note := drawn(t, "par a = 1, b = 1; x' = a; when x > b do stop; init x = 0; time 0 to 1",
		Sweep{Varied: []Varied{list("a", 100, 1, 0.01), list("b", 0.5, 200)}})
	for k, want := range []float64{0.01, 0.01, 0.5, 1, 0.5, 100} {
		near(t, panel.Cells.Z[k], want, 1e-6)
	}
	if panel.LogX != chart.On || panel.LogY == chart.On || !strings.Contains(note, "stop") {
		t.Errorf("the axes are %v and %v, and the note %q", panel.LogX, panel.LogY, note)
	}
}

// The result falls with k, so its quantiles are those of k.
func TestFanHoldsTheQuantiles(t *testing.T) {
	panel, _ := drawn(t, "par k = 1; x' = -k*x; init x = 1; time 0 to 2", Sweep{Varied: []Varied{list("k", evenly(0, 1, 1000)...)}, Summary: true})
	for i, tail := range []float64{0.005, 0.05, 0.25} {
		for n, time := range panel.Layers[i].X {
			near(t, panel.Layers[i].Upper[n], math.Exp(-tail*time), 2e-3)
			near(t, panel.Layers[i].Lower[n], math.Exp(-(1-tail)*time), 2e-3)
			near(t, panel.Layers[2].Y[n], math.Exp(-time/2), 2e-3)
		}
	}
}

func TestCloudKeepsAFairSample(t *testing.T) {
	var c cloud
	for k := range 100_000 {
		c.add(point{x: float64(k) / 1e5}, 1000)
	}
	xs := slices.Sorted(slices.Values(c.layer("", 0).X))
	near(t, float64(len(xs)), 1000, 0)
	near(t, xs[500], 0.5, 0.05)
}
