package main

import (
	"encoding/json"
	"math"
	"strconv"
	"strings"
	"testing"
)

func lastRow(t *testing.T, csv, header string) (row []float64) {
	t.Helper()
	lines := strings.Fields(csv)
	if len(lines) < 2 || lines[0] != header {
		t.Fatalf("want the header %s and rows, got\n%s", header, csv)
	}
	for cell := range strings.SplitSeq(lines[len(lines)-1], ",") {
		v, _ := strconv.ParseFloat(cell, 64)
		row = append(row, v)
	}
	return row
}

func TestSBMLAndItsConversion(t *testing.T) {
	inFolder(t, "enzyme.xml", contents("../../models/enzyme.xml"))
	expect(t, "convert enzyme.xml -o enzyme.ode", 0)
	expect(t, "check enzyme.ode --strict", 0)
	const flags = " --set S=8,Km=3 --time 0,4 --at 4 --columns S,[S],Km"
	direct, _ := expect(t, "solve enzyme.xml"+flags, 0)
	converted, _ := expect(t, "solve enzyme.ode"+flags, 0)
	for _, csv := range []string{direct, converted} {
		// The integral of the law of Michaelis and Menten, from [S] = 4.
		if row := lastRow(t, csv, "t,S,[S],Km"); row[1] != 2*row[2] || math.Abs(3*math.Log(4/row[2])+4-row[2]-0.5*4) > 1e-5 {
			t.Errorf("got %v", row)
		}
	}
	expect(t, "solve enzyme.xml --plot a.svg --show S", 0)
	expect(t, "solve enzyme.xml --plot b.svg --columns turnover", 0)
	if !strings.Contains(contents("a.svg"), "[S]") || !strings.Contains(contents("b.svg"), "turnover") {
		t.Error("a picture lacks its column")
	}
	expect(t, "convert decay.ode", 1, "not an SBML file")
	expect(t, "convert enzyme.xml -o enzyme.xml", 2, "would overwrite")
}

func TestColumns(t *testing.T) {
	inFolder(t, "pole.ode", "x' = 1\nr = 1/x\ninit x = 0\ntime 0 to 1\n")
	csv, _ := expect(t, "solve decay.ode --at 1 --columns time,half,k --columns X,x_std,half_std", 0)
	if row := lastRow(t, csv, "time,half,k,X,x_std,half_std"); math.Abs(row[1]-1/math.E) > 1e-6 || row[2] != 1 || row[3] != 2*row[1] || row[4] <= 0 || row[4] != 2*row[5] {
		t.Errorf("got %v", row)
	}
	if csv, _ = expect(t, "solve pole.ode --at 0 --rtol 1e-6 --columns r", 0); csv != "t,r\n0,+Inf\n" {
		t.Errorf("got %q", csv)
	}
	if text, _ := expect(t, "solve pole.ode --at 0 --columns r --format json", 0); !json.Valid([]byte(text)) || !strings.Contains(text, `["+Inf"]`) {
		t.Errorf("got %s", text)
	}
	expect(t, "solve blow.ode --columns y --partial part.csv", 1)
	lastRow(t, contents("part.csv"), "t,y")
	expect(t, "solve decay.ode --columns hlaf", 2, "did you mean half?")
	expect(t, "solve decay.ode --columns x,,k", 2, "a name is empty")
}
