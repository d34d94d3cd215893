package main

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/pnodegen/pnodegen/internal/testkit/fitcase"
	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
)

// A line makes a fit a linear regression. Through these points it is y = 1.1 + 1.1 t, with an
// sse of 2.7, and the variances under a noise of 1 are 0.7 and 0.2.
const (
	lineModel = "param slope = 3, spare = 1\ny' = slope\naux twice = 2*y + 0*spare\ninit y = 2\ntime 0 to 3\n"
	lineData  = "t,y\n0,1\n1,3\n2,2\n3,5\n"
)

func fitJSON(t *testing.T, line string, want ...string) fitcase.Result {
	t.Helper()
	out, _ := expect(t, "fit --format json "+line, exitDone, want...)
	r, err := fitcase.Parse([]byte(out))
	modeltest.Must(t, err)
	return r
}

func closeTo(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-4*max(math.Abs(want), 0.1)) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func TestFitIsLeastSquares(t *testing.T) {
	inFolder(t, "line.ode", lineModel, "line.csv", lineData)
	r := fitJSON(t, "line.ode line.csv --estimate SLOPE,y(0) --noise 1 --set slope=-2")
	closeTo(t, "slope", r.Estimates["slope"].Value, 1.1)
	closeTo(t, "y", r.Estimates["y"].Value, 1.1)
	closeTo(t, "the std of slope", *r.Estimates["slope"].Std, math.Sqrt(0.2))
	closeTo(t, "the correlation", r.Correlation["slope"]["y"], -0.3/math.Sqrt(0.2*0.7))
	closeTo(t, "sse", r.SSE, 2.7)
	closeTo(t, "nll", r.NLL, 1.35+2*math.Log(2*math.Pi))
	if r.Version != 1 || !r.Converged || r.Noise["y"] != 1 {
		t.Errorf("got %+v", r)
	}
	closeTo(t, "the estimated noise", fitJSON(t, "line.ode line.csv --estimate slope,y").Noise["y"], math.Sqrt(2.7/4))
	closeTo(t, "the sse of the model's values", fitJSON(t, "line.ode line.csv --evaluate").SSE, 1+4+36+36)

	profiled := fitJSON(t, "line.ode line.csv --estimate slope,y --noise 1 --profile").Estimates["slope"]
	for _, p := range profiled.Profile {
		closeTo(t, "the profile's rise", p.Rise, (p.Value-1.1)*(p.Value-1.1)/0.4)
	}
	if len(profiled.Profile) < 3 || math.Abs(profiled.Upper-1.1-1.96*math.Sqrt(0.2)) > 0.01 {
		t.Errorf("the profile is %+v", profiled)
	}
}

func TestFitNoiseAndPriors(t *testing.T) {
	inFolder(t, "line.ode", lineModel, "known.csv", "t,y,y_sd\n1,1,1\n1,4,2\n", "twice.csv", "t,twice\n1,2\n1,8\n")
	const line = "line.ode --set y=0 --estimate slope "
	for flags, want := range map[string]float64{
		"known.csv":                           (1 + 4.0/4) / (1 + 1.0/4),
		"known.csv --noise y=3":               2.5,
		"known.csv --prior slope~normal(7,2)": (1 + 4.0/4 + 7.0/4) / (1 + 1.0/4 + 1.0/4),
		"twice.csv --noise-model lognormal":   2, // the geometric mean
		"twice.csv --noise-model twice=lognormal --noise 1 --prior slope~lognormal(0,1)": math.Cbrt(4),
	} {
		closeTo(t, flags, fitJSON(t, line+flags).Estimates["slope"].Value, want)
	}
}

func TestFitExperiments(t *testing.T) {
	inFolder(t, "line.ode", lineModel, "a.csv", "t,y\n0,0\n2,2\n", "b.csv", "t,y\n0,5\n2,11\n",
		"both.csv", "run,t,y\na,0,0\nb,0,5\na,2,2\nb,2,11\n", "doses.csv", "t,y,slope\n1,3,1\n1,8,4\n")
	for _, data := range []string{"a.csv b.csv", "both.csv"} {
		r := fitJSON(t, "line.ode --estimate slope --each y --noise 1 "+data)
		for name, want := range map[string]float64{"slope": 2, "y[a]": -1, "y[b]": 6} {
			closeTo(t, name, r.Estimates[name].Value, want)
		}
	}
	closeTo(t, "with set starts", fitJSON(t, "line.ode a.csv b.csv --estimate slope --experiment a:y=0 --experiment b.csv:y=3").Estimates["slope"].Value, 2.5)
	closeTo(t, "with a column of slopes", fitJSON(t, "line.ode doses.csv --estimate y").Estimates["y"].Value, 3)
	closeTo(t, "pooled", fitJSON(t, "line.ode both.csv --estimate slope,y", "fitted as one").Estimates["y"].Value, 2.5)

	expect(t, "fit line.ode both.csv --estimate slope --each y --noise 1 -o fit.json --plot fit.svg", exitDone, "y(0)[b]")
	expect(t, "solve line.ode --fitted fit.json", exitFailed, "experiments", "a, b")
	expect(t, "solve decay.ode --fitted fit.json:a", exitFailed, "another model")
	expect(t, "solve line.ode --fitted a.csv", exitFailed, "not the JSON of a fit")
	for flags, want := range map[string]float64{"": 12, "--set SLOPE=1": 9} {
		out, _ := expect(t, "solve line.ode --at 3 --fitted fit.json:b "+flags, exitDone)
		closeTo(t, "the solve", modeltest.Table(t, out)[0][1], want)
	}
	if picture := contents("fit.svg"); !strings.Contains(picture, "residual") || !strings.Contains(picture, "line.ode fitted to both.csv") {
		t.Errorf("the picture is %.200q", picture)
	}
}

func TestFitGivesNoBarItCannotBack(t *testing.T) {
	inFolder(t, "line.ode", lineModel, "line.csv", lineData)
	const line = "line.ode line.csv --estimate slope=2:5,spare --noise 1"
	r := fitJSON(t, line)
	for name, want := range map[string]string{"slope": "at_bound", "spare": "undetermined"} {
		if e := r.Estimates[name]; e.Status != want || e.Std != nil {
			t.Errorf("%s is %+v", name, e)
		}
	}
	if out, _ := expect(t, "fit "+line, exitDone); !strings.Contains(out, "on its lower bound") || !strings.Contains(out, "not determined") {
		t.Errorf("the table is\n%s", out)
	}
}

func TestFitThatDidNotConvergeFailsButIsWritten(t *testing.T) {
	inFolder(t, "line.ode", lineModel, "line.csv", lineData)
	var f fitFlags
	var out strings.Builder
	cmd := &cobra.Command{}
	f.register(cmd)
	cmd.SetContext(t.Context())
	cmd.SetOut(&out)
	modeltest.Must(t, cmd.ParseFlags(strings.Fields("--estimate slope -q --format json")))
	r, err := f.load(cmd, []string{"line.ode", "line.csv"})
	modeltest.Must(t, err)
	r.Result, err = f.search(cmd, r)
	modeltest.Must(t, err)
	r.Converged = false
	if err := f.conclude(cmd, r, nil, 0); err == nil || !strings.Contains(err.Error(), "did not converge") || !strings.Contains(out.String(), `"converged": false`) {
		t.Errorf("got %v after\n%s", err, &out)
	}
}

func TestFitPEtab(t *testing.T) {
	model := contents(modeltest.Path("internal/format/petab/testdata/model.xml"))
	inFolder(t, "p.yaml", contents(modeltest.Path("internal/format/petab/testdata/problem.yaml")), "model.xml", model,
		"parameters.tsv", "parameterId\tparameterScale\tlowerBound\tupperBound\tnominalValue\testimate\nloss\tlog10\t0.01\t100\t1\t1\n",
		"conditions.tsv", "conditionId\nc\n", "observables.tsv", "observableId\tobservableFormula\tnoiseFormula\ny\tX\t2\n",
		"measurements.tsv", "observableId\tsimulationConditionId\ttime\tmeasurement\ny\tc\tinf\t5\ny\tc\tinf\t7\n",
		"x.csv", "time,[X]\n100,5\n100,7\n")
	// The steady state is 3/loss.
	closeTo(t, "chi2 at the nominal value", fitJSON(t, "p.yaml --evaluate").Chi2, 5)
	expect(t, "fit p.yaml -o fit.json --plot fit.svg", exitDone, "loss")
	r := fitJSON(t, "p.yaml --fitted fit.json --evaluate")
	closeTo(t, "loss", r.Estimates["loss"].Value, 0.5)
	closeTo(t, "nll", r.NLL, math.Log(8*math.Pi)+0.25)
	if !strings.Contains(contents("fit.svg"), "y at rest") {
		t.Error("the picture has no steady state")
	}
	closeTo(t, "loss from a table", fitJSON(t, "model.xml x.csv --estimate loss=0.2:100").Estimates["loss"].Value, 0.5)
	expect(t, "fit p.yaml --set los=1", exitUsage, "did you mean loss?")
	expect(t, "fit p.yaml -o conditions.tsv", exitUsage, "overwrite")
}

func TestFitRefusals(t *testing.T) {
	inFolder(t, "line.ode", lineModel, "line.csv", lineData, "early.csv", "t,y\n1,1\n-1,0\n", "sd.csv", "t,y,sd\n1,1,0.1\n2,2,0\n", "late.csv", "year,y\n1900,1\n1901,2\n", "typo.csv", "t,twise\n1,1\n")
	const line = "fit line.ode line.csv --estimate slope "
	for args, want := range map[string]string{
		"fit line.ode":                     "a data file",
		"fit line.csv line.ode":            "the model first",
		"fit line.ode line.csv":            "--estimate slope,spare,y",
		"fit p.yaml --noise 1":             "--noise does not apply",
		line + "line.csv":                  "count double",
		line + "--estimate slop":           "did you mean slope?",
		line + "--estimate slope":          "twice",
		line + "--estimate y=3":            "LOW:HIGH",
		line + "--estimate y=3:1":          "not below",
		line + "--noise 0":                 "positive",
		line + "--noise 0,5":               "positive",
		line + "--noise 1,5":               "has no name",
		line + "--noise twise=1":           "did you mean twice?",
		line + "--prior y~gamma(1,2)":      "not a prior",
		line + "--prior y~normal(1,0)":     "not positive",
		line + "--set slope=1,slope=2":     "both 1 and 2",
		line + "--match z=y":               "--match",
		line + "--experiment a:y=1":        "none is named",
		line + "--evaluate --profile":      "--profile does not apply",
		line + "-o line.csv":               "overwrite the file of the data",
		line + "--plot fit.gif":            ".png or .svg",
		line + "--time-unit fortnight":     "days",
		line + "--noise-model exponential": "lognormal",
	} {
		expect(t, args, exitUsage, want)
	}
	for data, want := range map[string]string{
		"none.csv":  "none.csv does not exist",
		"early.csv": "early.csv:3: y is measured at t = -1, before",
		"early.csv --time -1,1 --noise-model lognormal": "early.csv:3: y is measured as 0",
		"sd.csv":   "sd.csv:3: the standard deviation of y is 0",
		"late.csv": "add --origin 1900, and if it starts at t = 0, add --time 0,1901",
		"typo.csv": "did you mean twice?",
	} {
		expect(t, "fit line.ode --estimate slope "+data, exitFailed, want)
	}
}

func TestFitTheExample(t *testing.T) {
	t.Chdir(modeltest.Path("models", "fit"))
	r := fitJSON(t, "predators.ode predators.csv --estimate a,b,c,d --noise 3")
	for name, want := range map[string]float64{"a": 0.5908971, "b": 0.02966996, "c": 0.8094154, "d": 0.02035311} { // SciPy's
		closeTo(t, fmt.Sprint(name, " over its optimum"), r.Estimates[name].Value/want, 1)
	}
}
