// Package modeltest loads models and their known answers for tests.
package modeltest

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/compiler"
	"github.com/pnodegen/pnodegen/internal/compiler/inprocess"
	"github.com/pnodegen/pnodegen/runtime"
)

// Path joins the parts onto the root of the repository.
func Path(parts ...string) string {
	return filepath.Join(append([]string{root}, parts...)...)
}

// root is found from the folder that a test starts in, since -trimpath hides the source's.
var root = func() string {
	dir, _ := os.Getwd()
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			break
		}
	}
	return dir
}()

// Must ends the test on an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Read returns the text of a file under the root of the repository.
func Read(t testing.TB, path string) string {
	t.Helper()
	text, err := os.ReadFile(Path(path))
	Must(t, err)
	return string(text)
}

// Glob lists the files under the root of the repository that match, relative to it.
func Glob(t testing.TB, pattern string) []string {
	t.Helper()
	paths, err := filepath.Glob(Path(pattern))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no file matches %s: %v", pattern, err)
	}
	for k := range paths {
		paths[k], _ = filepath.Rel(Path(), paths[k])
	}
	return paths
}

// Program compiles model text.
func Program(t testing.TB, text string, order int) *compiler.Program {
	t.Helper()
	model, err := dsl.Parse("test.ode", []byte(text))
	Must(t, err)
	program, err := compiler.New(model, order)
	Must(t, err)
	return program
}

// Problem makes model text runnable.
func Problem(t testing.TB, text string, order int) runtime.Problem {
	t.Helper()
	program := Program(t, text, order)
	p := runtime.Problem{Model: inprocess.Load(program), T0: program.Model.T0, T1: program.Model.T1}
	for _, param := range program.Model.Params {
		p.Params = append(p.Params, param.Value)
	}
	p.Y0 = inprocess.Initial(program, p.Params)
	return p
}

// Solve solves p and ends the test if that fails.
func Solve(t testing.TB, p runtime.Problem, opts runtime.Options) *runtime.Solution[[]float64] {
	t.Helper()
	sol, err := runtime.Solve[[]float64](t.Context(), p, opts)
	Must(t, err)
	return sol
}

// Table reads a CSV file of numbers below a header.
func Table(t testing.TB, text string) [][]float64 {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	Must(t, err)
	table := make([][]float64, len(records)-1)
	for n, record := range records[1:] {
		for _, field := range record {
			v, err := strconv.ParseFloat(field, 64)
			Must(t, err)
			table[n] = append(table[n], v)
		}
	}
	return table
}

// Reference is an exact posterior from testdata/reference.
type Reference struct {
	Name, Model string // the file's name, and the model's path
	Iterated    bool
	Order       int
	Options     runtime.Options // gives the grid
	Rows        [][]float64     // t, then the mean and the standard deviation of each state
}

// References lists the exact posteriors.
func References(t testing.TB) []Reference {
	t.Helper()
	var all []Reference
	for _, path := range Glob(t, "testdata/reference/*.csv") {
		parts := strings.Split(filepath.Base(path), ".")
		r := Reference{Name: filepath.Base(path), Model: "testdata/reference/" + parts[0] + ".ode", Iterated: parts[1] == "ieks"}
		r.Order, _ = strconv.Atoi(parts[2])
		r.Rows = Table(t, Read(t, path))
		if r.Options.Steps = len(r.Rows) - 1; parts[0] == "uneven" {
			r.Options.Steps = 0
			for _, row := range r.Rows {
				r.Options.Grid = append(r.Options.Grid, row[0])
			}
		}
		all = append(all, r)
	}
	return all
}

// Methods lists the methods whose answer r is.
func (r Reference) Methods() []runtime.Method {
	if r.Iterated {
		return []runtime.Method{runtime.ParaIEKS, runtime.IEKS}
	}
	return []runtime.Method{runtime.EKS}
}

// Check wants the means to 1e-9 and the standard deviations to 1e-4 of themselves.
func (r Reference) Check(t testing.TB, times []float64, mean, std [][]float64) {
	t.Helper()
	if len(times) != len(r.Rows) {
		t.Fatalf("%s: %d rows, want %d", r.Name, len(times), len(r.Rows))
	}
	for n, row := range r.Rows {
		for i := range mean[n] {
			wantMean, wantStd := row[1+2*i], row[2+2*i]
			if !(math.Abs(times[n]-row[0]) <= 1e-12 && math.Abs(mean[n][i]-wantMean) <= 1e-9 && math.Abs(std[n][i]-wantStd) <= 1e-4*wantStd) {
				t.Fatalf("%s: state %d at t = %v is %v ± %v, want %v ± %v at %v", r.Name, i, times[n], mean[n][i], std[n][i], wantMean, wantStd, row[0])
			}
		}
	}
}

var expectLine = regexp.MustCompile(`(?m)^# expect: (.*)$`)

// Expected reads the states at the end of the span from a model's "# expect:" line. It
// returns nil if that says "error".
func Expected(t testing.TB, text string) map[string]float64 {
	t.Helper()
	line := expectLine.FindStringSubmatch(text)
	if line == nil {
		t.Fatal("the model has no expect line")
	}
	if strings.TrimSpace(line[1]) == "error" {
		return nil
	}
	want := map[string]float64{}
	for _, pair := range strings.Fields(line[1]) {
		name, number, _ := strings.Cut(pair, "=")
		v, err := strconv.ParseFloat(number, 64)
		Must(t, err)
		want[name] = v
	}
	return want
}

// Peaks returns each state's largest size.
func Peaks(mean [][]float64) []float64 {
	peaks := make([]float64, len(mean[0]))
	for _, row := range mean {
		for i, v := range row {
			peaks[i] = max(peaks[i], math.Abs(v))
		}
	}
	return peaks
}
