package columns

import (
	"math"
	"slices"
	"strings"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/format/results"
	"github.com/pnodegen/pnodegen/symdiff"
)

// Selection is a list of columns. A nil one keeps a solution as it is.
type Selection struct {
	// Model has an output for each column, and after those the slopes that their bars need.
	Model *dsl.Model
	Names []string

	time    string // the first column's heading
	columns []column
}

type column struct {
	isStd bool
	terms []term
}

// term is how a column depends on a state.
type term struct {
	state  int
	output int // that holds the slope, or -1 if that is 1
}

// Select finds the columns in a model. NAME_std is the standard deviation of NAME, and a first name
// of t or time is the time, unless the model has such names. With bars, every column gets its
// standard deviation.
func Select(m *dsl.Model, names []string, bars bool) (*Selection, error) {
	s := &Selection{time: "t"}
	var values []string
	for i, name := range names {
		name = strings.TrimSpace(name)
		base, isStd := strings.CutSuffix(name, "_std")
		isTime := i == 0 && len(names) > 1 && (name == "t" || name == "time")
		if (isStd || isTime) && has(m, name) {
			base, isStd, isTime = name, false, false
		}
		if isTime {
			s.time = name
		} else {
			values, s.Names, s.columns = append(values, base), append(s.Names, name), append(s.columns, column{isStd: isStd})
		}
	}
	var err error
	if s.Model, err = m.WithOutputs(values); err != nil {
		return nil, err
	}
	s.addSlopes(bars)
	return s, nil
}

// has reports whether the model has a name in just this letter case.
func has(m *dsl.Model, name string) bool {
	found, err := m.WithOutputs([]string{name})
	return err == nil && strings.HasPrefix(found.Aux[0].Text, name)
}

func (s *Selection) addSlopes(all bool) {
	var wanted []int
	var values []*symdiff.Node
	for k, c := range s.columns {
		if all || c.isStd {
			wanted, values = append(wanted, k), append(values, s.Model.Aux[k].Value)
		}
	}
	if values == nil {
		return
	}
	slopes := s.Model.Graph.Jacobian(values, symdiff.StateBuffer)
	for row, states := range symdiff.Sparsity(values, symdiff.StateBuffer) {
		k := wanted[row]
		for j, state := range states {
			output := -1
			if slope := s.Model.Aux[k]; !slopes[row][j].Is(1) {
				slope.Value = slopes[row][j]
				output, s.Model.Aux = len(s.Model.Aux), append(s.Model.Aux, slope)
			}
			s.columns[k].terms = append(s.columns[k].terms, term{state, output})
		}
	}
}

// Apply returns the selected columns of a solution of s.Model, as its states. A standard deviation
// adds up those of the states that a column depends on, which covers any correlation between them.
func (s *Selection) Apply(sol *results.Table) *results.Table {
	if s == nil {
		return sol
	}
	width := len(s.columns)
	mean, std := make([]float64, width*len(sol.T)), make([]float64, width*len(sol.T))
	for n := range sol.T {
		aux, stds := sol.Aux[n], sol.Std(n)
		for k := range width {
			mean[n*width+k], std[n*width+k] = s.Value(k, aux, stds)
		}
	}
	rows := func(flat []float64) func(int) []float64 {
		return func(n int) []float64 { return flat[n*width:][:width] }
	}
	narrow := &results.Table{T: sol.T, Mean: rows(mean), Std: rows(std), Summary: sol.Summary, Headings: s.Headings()}
	narrow.States, narrow.AuxNames = s.Names, nil
	return narrow
}

// Headings heads the time and the columns.
func (s *Selection) Headings() []string { return slices.Concat([]string{s.time}, s.Names) }

// Value returns column k and its standard deviation, from a row's outputs and the states' deviations.
func (s *Selection) Value(k int, aux, stds []float64) (value, std float64) {
	c := &s.columns[k]
	if c.isStd {
		return c.std(aux, stds), 0
	}
	return aux[k], c.std(aux, stds)
}

func (c column) std(aux, stds []float64) (total float64) {
	for _, t := range c.terms {
		if t.output < 0 {
			total += stds[t.state]
		} else if stds[t.state] > 0 {
			total += math.Abs(aux[t.output]) * stds[t.state]
		}
	}
	return total
}
