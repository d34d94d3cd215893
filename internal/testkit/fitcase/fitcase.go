package fitcase

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// Case is one problem.
type Case struct {
	Name, Model, Data string
	Flags             []string           // "# flags:" follows the two files on the command line
	Expect            map[string]float64 // "# expect:" has the optimum, and the sse there
	Starts            []Range            // "# starts:" is the box of random starts, if there is one
	Within            float64            // "# within:" is how near an estimate counts as found
}

// Range bounds one unknown.
type Range struct {
	Name         string
	Lower, Upper float64
}

// In returns the problems of a folder, which need not exist.
func In(dir string) (cases []Case, err error) {
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		name, isModel := strings.CutSuffix(e.Name(), ".ode")
		if !isModel {
			continue
		}
		c := Case{Name: name, Model: filepath.Join(dir, e.Name()), Data: filepath.Join(dir, name+".csv"), Expect: map[string]float64{}, Within: 0.05}
		if err := c.read(); err != nil {
			return nil, fmt.Errorf("%s: %w", c.Model, err)
		}
		cases = append(cases, c)
	}
	return cases, nil
}

func (c *Case) read() error {
	text, err := os.ReadFile(c.Model)
	number := func(text string) float64 {
		v, fault := strconv.ParseFloat(text, 64)
		err = cmp.Or(err, fault)
		return v
	}
	for line := range strings.Lines(string(text)) {
		key, rest, _ := strings.Cut(line, ":")
		for _, word := range strings.Fields(rest) {
			switch name, value, _ := strings.Cut(word, "="); key {
			case "# flags":
				c.Flags = append(c.Flags, word)
			case "# expect":
				c.Expect[name] = number(value)
			case "# starts":
				lower, upper, _ := strings.Cut(value, ":")
				c.Starts = append(c.Starts, Range{name, number(lower), number(upper)})
			case "# within":
				c.Within = number(word)
			}
		}
	}
	return err
}

// Args returns the command line that fits the case and prints JSON.
func (c Case) Args(more ...string) []string {
	return append(append([]string{"fit", c.Model, c.Data, "--format", "json", "-q"}, c.Flags...), more...)
}

// Start returns random start number n, which is log-uniform in the box.
func (c Case) Start(n int) []float64 {
	random := rand.New(rand.NewPCG(uint64(n), 1))
	var values []float64
	for _, r := range c.Starts {
		values = append(values, r.Lower*math.Pow(r.Upper/r.Lower, random.Float64()))
	}
	return values
}

// From returns the flags for a fit from that start alone.
func (c Case) From(n int) []string {
	flags := []string{"--starts", "1"}
	for k, v := range c.Start(n) {
		flags = append(flags, "--set", fmt.Sprintf("%s=%v", c.Starts[k].Name, v))
	}
	return flags
}

// Result is the JSON of a fit.
type Result struct {
	Version        int
	Estimates      map[string]Estimate
	Noise          map[string]float64
	SSE, Chi2, NLL float64
	Converged      bool
	Correlation    map[string]map[string]float64
	Starts         int
	Warnings       []string
}

// Estimate is one of its entries. Std is nil without a bar.
type Estimate struct {
	Value, Lower, Upper float64
	Std                 *float64
	Status              string
	Profile             []struct{ Value, Rise float64 }
}

// Parse reads the JSON of a fit.
func Parse(text []byte) (r Result, err error) {
	err = json.Unmarshal(text, &r)
	return r, err
}

// Miss returns the largest relative error of an estimate. That of an expected 0 is absolute.
func (c Case) Miss(r Result) (worst float64) {
	for name, want := range c.Expect {
		if e, ok := r.Estimates[name]; ok {
			worst = max(worst, math.Abs(e.Value-want)/cmp.Or(math.Abs(want), 1))
		} else if name != "sse" {
			return math.Inf(1)
		}
	}
	return worst
}
