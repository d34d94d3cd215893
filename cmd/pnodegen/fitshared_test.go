package main

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/internal/testkit/fitcase"
	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
	"github.com/pnodegen/pnodegen/internal/testkit/slow"
)

// othersData returns the folder of real measurements and PEtab problems, which are not ours to ship.
func othersData(t *testing.T) string {
	t.Helper()
	dir := os.Getenv("PNODEGEN_FIT_DATA")
	if dir == "" {
		t.Skip("set PNODEGEN_FIT_DATA to a folder of fitting problems")
	}
	return dir
}

// fitCases fits at the defaults: the simulated problems of a folder, or else its real ones.
func fitCases(t *testing.T, dir string, simulated bool) {
	t.Helper()
	cases, err := fitcase.In(dir)
	if err != nil || len(cases) == 0 {
		t.Fatalf("no problems in %s: %v", dir, err)
	}
	t.Chdir(dir)
	for _, c := range cases {
		if simulated != (c.Starts != nil) {
			continue
		}
		r := fitJSON(t, c.Name+".ode "+c.Name+".csv "+strings.Join(c.Flags, " "))
		if simulated && c.Miss(r) > c.Within || !simulated && (c.Miss(r) > 1e-4 || math.Abs(r.SSE/c.Expect["sse"]-1) > 1e-4) {
			t.Errorf("%s: got %+v, want %v", c.Name, r, c.Expect)
		}
	}
}

func TestFitSimulatedData(t *testing.T) {
	slow.Only(t)
	fitCases(t, modeltest.Path("testdata", "fit"), true)
}

func TestFitRealData(t *testing.T) { fitCases(t, othersData(t), false) }

func TestPEtabReferences(t *testing.T) {
	dir := othersData(t)
	t.Chdir(t.TempDir())
	if out, err := exec.Command("tar", "-xf", filepath.Join(dir, "petab.tar.xz")).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	rows := strings.Fields(contents(filepath.Join(dir, "petab.csv")))
	if len(rows) < 2 {
		t.Fatalf("%s has no petab.csv", dir)
	}
	for _, row := range rows[1:] {
		path, nll, _ := strings.Cut(row, ",")
		want, err := strconv.ParseFloat(nll, 64)
		modeltest.Must(t, err)
		// The references of the benchmark problems carry the error of AMICI's default tolerances.
		if got := fitJSON(t, path+" --evaluate").NLL; !(math.Abs(got-want) <= 1e-5*max(1, math.Abs(want))) {
			t.Errorf("%s: nll %v, want %v", path, got, want)
		}
	}
}
