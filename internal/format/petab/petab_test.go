package petab

import (
	"cmp"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/internal/fit"
	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
)

// tables are written with commas between cells and bars between rows.
type tables struct{ parameters, conditions, observables, measurements string }

const (
	parameterHead   = "parameterId,parameterScale,lowerBound,upperBound,nominalValue,estimate,objectivePriorType,objectivePriorParameters|"
	observableHead  = "observableId,observableFormula,noiseFormula,observableTransformation,noiseDistribution|"
	measurementHead = "observableId,preequilibrationConditionId,simulationConditionId,time,measurement,observableParameters,noiseParameters|"
)

var usual = tables{"loss,log10,0.01,100,0.5,1|gain,lin,-10,10,7,1|sd,log,0.01,10,0.25,0", "conditionId|c", "y,X,1", "y,,c,2,1"}

func (given tables) read(t testing.TB, o Options) (*Problem, error) {
	t.Helper()
	dir := t.TempDir()
	modeltest.Must(t, os.CopyFS(dir, os.DirFS("testdata")))
	for name, text := range map[string]string{
		"parameters": parameterHead + cmp.Or(given.parameters, usual.parameters), "conditions": cmp.Or(given.conditions, usual.conditions),
		"observables": observableHead + cmp.Or(given.observables, usual.observables), "measurements": measurementHead + cmp.Or(given.measurements, usual.measurements),
	} {
		text = strings.NewReplacer(", ", ", ", ",", "\t", "|", "\r\n").Replace(text)
		modeltest.Must(t, os.WriteFile(filepath.Join(dir, name+".tsv"), []byte(text), 0o666))
	}
	return o.Read(t.Context(), filepath.Join(dir, "problem.yaml"))
}

func (given tables) score(t *testing.T) fit.Score {
	t.Helper()
	p, err := given.read(t, Options{Nominal: true})
	modeltest.Must(t, err)
	var values []float64
	for _, u := range p.Unknowns {
		values = append(values, u.Start)
	}
	score, err := fit.Evaluate(t.Context(), &p.Problem, values)
	modeltest.Must(t, err)
	return score
}

// after2 is [X] at the time 2, on its way from one level to another.
func after2(from, to float64) float64 { return to + (from-to)/math.E }

func TestSimulatedValues(t *testing.T) {
	const mixed = "conditionId,X,E,make,base|c,,,,|r,NaN,3,1,|own,5,NaN,gain,|follows,,,base,4|named,base,,,4"
	plain := after2(1, 6)
	for _, c := range []struct {
		tables
		want []float64
	}{
		{tables{}, []float64{plain}},
		{tables{measurements: "y,,c,inf,1"}, []float64{6}},
		{tables{conditions: "conditionId,cell|c,2"}, []float64{after2(1, 12)}},
		{tables{conditions: mixed, measurements: "y,,c,2,1|y,,own,2,1|y,,follows,2,1|y,,named,2,1"},
			[]float64{plain, after2(5, 14), after2(8, 8), after2(4, 6)}},
		{tables{conditions: mixed, measurements: "y,r,c,2,1|y,r,own,2,1|y,own,r,2,1|y,,r,2,1"},
			[]float64{after2(6, 18), after2(5, 42), after2(14, 6), after2(1, 6)}},
		{tables{parameters: "loss,lin,0,1,0.5,0|base,lin,0,9,2,1"}, []float64{after2(4, 6)}},
		{tables{observables: "y,observableParameter2_y*X - observableParameter1_y^2,1", conditions: "conditionId|c|d",
			measurements: "y,,c,2,1,-2;gain|y,,d,2,1,sd; 1e1"}, []float64{7*plain - 4, 10*plain - 0.0625}},
		{tables{observables: "y,offset + net + time,1", conditions: "conditionId,offset|c,gain"}, []float64{7 + 4*(3-plain/2) + 2}},
		{tables{observables: "y,-z**2 + log(8, 2) + log10(100) + ln(exp(1.)) + 2^-1,1|z,X + 1,1"}, []float64{6.5 - (plain+1)*(plain+1)}},
	} {
		for n, fitted := range c.score(t).Fitted {
			if math.Abs(fitted[0]/c.want[n]-1) > 1e-6 {
				t.Errorf("%v: experiment %d gives %v, want %v", c.tables, n, fitted[0], c.want[n])
			}
		}
	}
}

func TestLikelihoods(t *testing.T) {
	y, m := after2(1, 6), 3.0
	normal := func(miss, sigma float64) float64 { return math.Log(2*math.Pi*sigma*sigma)/2 + miss*miss/sigma/sigma/2 }
	laplace := func(miss, scale float64) float64 { return math.Log(2*scale) + math.Abs(miss)/scale }
	for _, c := range []struct {
		observable, overrides string
		want                  float64
	}{
		{"X,sd", "", normal(m-y, 0.25)},
		{"X,noiseParameter1_y,log", ",,gain", normal(math.Log(m/y), 7) + math.Log(m)},
		{"X,2,log10", "", normal(math.Log10(m/y), 2) + math.Log(m*math.Ln10)},
		{"X,2,lin,laplace", "", laplace(m-y, 2)},
		{"X,2,log10,laplace", "", laplace(math.Log10(m/y), 2) + math.Log(m*math.Ln10)},
		{"observableParameter1_y*X,noiseParameter1_y + noiseParameter2_y*y", ",2,0.1;sd", normal(m-2*y, 0.1+0.5*y)},
	} {
		if got := (tables{observables: "y," + c.observable, measurements: "y,,c,2,3" + c.overrides}).score(t).NLL; math.Abs(got-c.want) > 1e-5 {
			t.Errorf("%s: nll %v, want %v", c.observable, got, c.want)
		}
	}
}

// One datum says that log(gain) is 2, with a noise of 1. Each prior's optimum follows by hand.
func TestPriors(t *testing.T) {
	for prior, want := range map[string]float64{
		"log,0.01,100,,1": 2,
		"log,0.01,100,1,1,parameterScaleNormal,0;1":      1,
		"log10,0.01,100,1,1,parameterScaleUniform,0;0.5": math.Ln10 / 2,
		"lin,0.01,100,1,1,logNormal,0;1":                 0.5,
		"log,0.01,100,1,1,parameterScaleLaplace,0;2":     1.5,
	} {
		p, err := tables{parameters: "gain," + prior, observables: "y,log(gain),1", measurements: "y,,c,0,2"}.read(t, Options{})
		modeltest.Must(t, err)
		r, err := fit.Run(t.Context(), &p.Problem, fit.Options{Starts: 1})
		modeltest.Must(t, err)
		if got := math.Log(r.Estimates[0].Value); math.Abs(got-want) > 1e-3 {
			t.Errorf("%s: the logarithm is %v, want %v", prior, got, want)
		}
	}
}

func TestWarnings(t *testing.T) {
	p, err := tables{parameters: "los,lin,0,1,1,0|loss,lin,0,1,2,1", measurements: "y,,c,1,1|y,,c,2,NaN"}.read(t, Options{})
	modeltest.Must(t, err)
	for _, want := range []string{"tsv:2: neither the model nor another table has los,", "tsv:3: loss = 2 is out of its bounds", "tsv:3: this row has no measurement"} {
		if !strings.Contains(strings.Join(p.Warnings, "\n"), want) {
			t.Errorf("no %q in %q", want, p.Warnings)
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, given := range map[string]tables{
		"parameters.tsv:2: loss needs a nominalValue":       {parameters: "loss,lin,0,1,,0"},
		"parameters.tsv:2: loss is estimated, so":           {parameters: "loss,lin,,1,1,1"},
		"parameters.tsv:2: loss has a logarithmic":          {parameters: "loss,log,-1,1,1,1"},
		"parameters.tsv:2: \"ln\" under parameterScale":     {parameters: "loss,ln,0,1,1,1"},
		"parameters.tsv:2: \"1\" under objectivePrior":      {parameters: "loss,lin,0,1,1,1,normal,1"},
		"parameters.tsv:3: loss is defined twice":           {parameters: "loss,lin,0,1,1,1|loss,lin,0,1,1,1"},
		"conditions.tsv:1: loss is in the table":            {conditions: "conditionId,loss|c,1"},
		"conditions.tsv:1: neither the model":               {conditions: "conditionId,Y|c,1"},
		"conditions.tsv:1: the column conditionId":          {conditions: "conditionID|c"},
		"conditions.tsv:2: this line has 2 entries":         {conditions: "conditionId|c,1"},
		"no \"gian\"; did you mean gain?":                   {conditions: "conditionId,X|c,gian"},
		"observables.tsv:2: cannot read the formula of y":   {observables: "y,Z,1"},
		"defined in terms of itself":                        {observables: "y,y+y,1"},
		"measurements.tsv:2: the table of observables":      {measurements: "z,,c,2,1"},
		"measurements.tsv:2: the table of conditions":       {measurements: "y,q,c,2,1"},
		"measurements.tsv:2: the time \"-1\"":               {measurements: "y,,c,-1,1"},
		"measurements.tsv:2: observableParameters has 1":    {measurements: "y,,c,1,1,2"},
		"measurements.tsv:2: the noise of y is 0":           {observables: "y,X,0"},
		"measurements.tsv:2: y is compared by its logarith": {observables: "y,X,1,log", measurements: "y,,c,1,0"},
	} {
		if _, err := given.read(t, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	const rest = "\nparameter_file: p\nproblems: [{condition_files: c, observable_files: o, measurement_files: m, sbml_files: "
	for text, want := range map[string]string{
		"format_version: 2.0.0":                       "version 2.0.0",
		"llh: 1":                                      "not a PEtab problem",
		"a: [":                                        "yaml: line",
		"format_version: 1" + rest + "[a, b]}]":       "several models",
		"format_version: 1" + rest + "[]}]":           "sbml_files must name",
		"format_version: 1" + rest + "'file://a'}]":   "nothing is downloaded",
		"extensions: {sciml: 1}" + rest + "[a.xml]}]": "extensions",
	} {
		if _, err := parseIndex([]byte(text), "."); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func FuzzIndex(f *testing.F) {
	f.Add([]byte(modeltest.Read(f, "internal/format/petab/testdata/problem.yaml")))
	f.Fuzz(func(t *testing.T, src []byte) {
		if files, err := parseIndex(src, "."); err == nil && len(files.Model) != 1 {
			t.Errorf("the models are %q", files.Model)
		}
	})
}

func FuzzTables(f *testing.F) {
	f.Add(usual.parameters, "conditionId,X,make|c,gain,|r,,base", "y,observableParameter1_y*X,noiseParameter1_y*y,log", "y,r,c,inf,1,2,sd")
	f.Fuzz(func(t *testing.T, parameters, conditions, observables, measurements string) {
		p, err := tables{parameters, conditions, observables, measurements}.read(t, Options{})
		if err != nil {
			return
		}
		for _, u := range p.Unknowns {
			if !(u.Lower <= u.Start && u.Start <= u.Upper) {
				t.Errorf("an unknown is %+v", u)
			}
		}
	})
}
