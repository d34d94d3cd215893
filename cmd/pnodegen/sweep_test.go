package main

import (
	"encoding/csv"
	"encoding/json"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
)

// record is a row of a CSV, by its headings.
type record map[string]string

func (r record) number(heading string) float64 {
	v, err := strconv.ParseFloat(r[heading], 64)
	if err != nil {
		return math.NaN()
	}
	return v
}

// sweepRecords runs a command line that must print so many rows under these headings.
func sweepRecords(t *testing.T, line, headings string, count int, want ...string) (all []record) {
	t.Helper()
	out, _ := expect(t, line, exitDone, want...)
	rows, err := csv.NewReader(strings.NewReader(out)).ReadAll()
	modeltest.Must(t, err)
	if len(rows) != 1+count || strings.Join(rows[0], ",") != headings {
		t.Fatalf("%s prints %d lines:\n%.500s", line, len(rows), out)
	}
	for _, row := range rows[1:] {
		r := record{}
		for i, cell := range row {
			r[rows[0][i]] = cell
		}
		all = append(all, r)
	}
	return all
}

func TestSweepTakesEveryCombination(t *testing.T) {
	inFolder(t)
	rows := sweepRecords(t, "sweep decay.ode --vary k=0:0.1:0.3 --vary x=1,5 --at 1,0.5", "member,k,x(0),t,x,x_std,half,status", 16, "8 members")
	for n, r := range rows {
		k, x, at := float64(n/4)/10, []float64{1, 5}[n/2%2], []float64{1, 0.5}[n%2]
		if r["member"] != strconv.Itoa(n/2) || r.number("k") != k || r.number("x(0)") != x || r.number("t") != at || r["status"] != "ok" ||
			!(math.Abs(r.number("x")-x*math.Exp(-k*at)) < 1e-6*x) || r.number("half") != r.number("x")/2 {
			t.Errorf("row %d is %v", n, r)
		}
	}
}

func TestSweepCrossesAFileWithDraws(t *testing.T) {
	inFolder(t, "cases.csv", "case;Notes;dose (mg)\n1;low;0,5\n2;high;4,5\n")
	rows := sweepRecords(t, "sweep decay.ode --vary k~uniform(1,2) --members 3 --from cases.csv --time 0,2", "member,dose,k,t,x,x_std,half,status", 6, "Notes")
	for n, r := range rows {
		dose, k := []float64{0.5, 4.5}[n/3], r.number("k")
		if r.number("dose") != dose || k != rows[n%3].number("k") || !(1 < k && k < 2) || !(math.Abs(r.number("x")-dose*math.Exp(-2*k)) < 1e-6*dose) {
			t.Errorf("row %d is %v", n, r)
		}
	}
}

func TestSweepGoesOnAfterAFailure(t *testing.T) {
	inFolder(t)
	rows := sweepRecords(t, "sweep blow.ode --vary y=0.25,1,0.1 --at 0.5,2", "member,y(0),t,y,y_std,status", 6, "warning: 1 of 3 members failed", "member 1 (y(0)=1)")
	for n, want := range []float64{2.0 / 7, 0.5, 2, math.NaN(), 2.0 / 19, 0.125} {
		r := rows[n]
		if (r["status"] == "ok") == (n/2 == 1) || math.Abs(r.number("y")-want) > 1e-5 || (r["y"] == "") != math.IsNaN(want) {
			t.Errorf("row %d is %v, want %v", n, r, want)
		}
	}
	if out, _ := expect(t, "sweep blow.ode --vary y=1,2", exitFailed, "every member failed"); strings.Count(out, "blows up") != 2 {
		t.Errorf("got %s", out)
	}
}

func TestSweepWritesJSONAndTheRowOfAStop(t *testing.T) {
	inFolder(t, "walk.ode", "param status = 1\nx' = status\ninit x = 0\nwhen x > 1 do stop\ntime 0 to 3\n")
	expect(t, "sweep walk.ode --vary status=0.25,0.5 -o out.json", exitDone, "status is in the column status_2")
	var rows []struct {
		Member int
		Speed  float64 `json:"status_2"`
		T, X   float64
		Status string
	}
	modeltest.Must(t, json.Unmarshal([]byte(contents("out.json")), &rows))
	if len(rows) != 2 || rows[0].T != 3 || math.Abs(rows[0].X-0.75) > 1e-6 || math.Abs(rows[1].T-2) > 1e-6 || rows[1].Speed != 0.5 || rows[1].Status != "ok" {
		t.Errorf("got %+v", rows)
	}
}

func TestSweepRefusesWrongUsage(t *testing.T) {
	inFolder(t, "k.csv", "k\n1\n2\n", "slip.csv", "k,dosse\n1,2\n", "hole.csv", "k,dose\n1,2\n3,\n")
	for flags, want := range map[string]string{
		"":                                 "say what varies",
		"--vary dosse=1":                   "did you mean dose?",
		"--vary half=1":                    "the model has k, dose, x",
		"--vary k=1 --vary K=2":            "varied twice",
		"--vary k=1 --from k.csv":          "varied twice",
		"--vary k=1 --set k=2":             "both set and varied",
		"--vary k~normal(0,1)":             "--members 1000",
		"--vary k=1 --members 5":           "for draws",
		"--vary k=1 --seed -1":             "--seed",
		"--vary k=1 --at 7":                "outside the span",
		"--vary k=1 --at grid":             "one grid for all",
		"--vary k=1 --partial p.csv":       "solve alone",
		"--vary k=1 --steps 3 --rtol 1e-3": "--steps and --rtol",
		"--from k.csv -o k.csv":            "overwrite the file of --from",

		"--vary k=0:1e-9:1 --vary x=0:1e-9:1": "more than 2^53",
	} {
		if out, _ := expect(t, "sweep decay.ode "+flags, exitUsage, want); out != "" {
			t.Errorf("%s prints %q", flags, out)
		}
	}
	expect(t, "sweep decay.ode --from slip.csv", exitFailed, "slip.csv:1:", "did you mean dose?")
	expect(t, "sweep decay.ode --from hole.csv", exitFailed, "hole.csv:3:", "no value")
}

const cellModel = `<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"><model>
<listOfCompartments><compartment id="cell" size="2" constant="true"/></listOfCompartments>
<listOfSpecies><species id="S" compartment="cell" initialAmount="1" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/></listOfSpecies>
<listOfParameters><parameter id="k" value="1" constant="true"/></listOfParameters>
<listOfReactions><reaction id="loss" reversible="false"><listOfReactants><speciesReference species="S" stoichiometry="1" constant="true"/></listOfReactants>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k</ci><ci>S</ci></apply></math></kineticLaw></reaction></listOfReactions>
</model></sbml>`

func TestSweepVariesAmountsAndConcentrations(t *testing.T) {
	inFolder(t, "cell.xml", cellModel, "amount.csv", "S\n3\n", "concentration.csv", "[S] (mM)\n3\n")
	for flags, amounts := range map[string][2]float64{
		"--vary S=3": {3, 3}, "--from amount.csv": {3, 3}, "--vary [S]=3": {6, 12}, "--from concentration.csv": {6, 12},
	} {
		line, heading := "sweep cell.xml --time 0,1 --vary cell=2,4 --columns S,[S] "+flags, "S(0)"
		if amounts[0] == 6 {
			heading = "[S](0)"
		}
		headings := "member,cell," + heading
		if strings.Contains(flags, "--from") {
			headings = "member," + heading + ",cell"
		}
		for n, r := range sweepRecords(t, line, headings+",t,S,[S],status", 2) {
			if want := amounts[n] * math.Exp(-1/r.number("cell")); !(math.Abs(r.number("S")-want)+math.Abs(r.number("[S]")-want/r.number("cell")) < 1e-5) {
				t.Errorf("%s: got %v, want the amount %v", flags, r, want)
			}
		}
	}
	r := sweepRecords(t, "sweep cell.xml --time 0,1 --vary S=1,3 --columns [S] --summary", summaryHeadings, 1)[0]
	if r["name"] != "[S]" || !(math.Abs(r.number("mean")-math.Exp(-0.5)) < 1e-6 && r.number("numerical_share") > 0) {
		t.Errorf("got %v", r)
	}
}
