package output

import (
	"context"
	"encoding/csv"
	"fmt"
	"strconv"
	"unicode"
	"unicode/utf8"

	"github.com/pnodegen/pnodegen/internal/format/results"
)

// CSV writes a header, then a row for each time: t, each state's mean and standard
// deviation, and the auxiliary outputs.
func (w Writer) CSV(ctx context.Context, sol *results.Table) error {
	header, _ := Header(sol.States, sol.AuxNames)
	if sol.Headings != nil {
		header = sol.Headings
	}
	if err := csv.NewWriter(w.W).WriteAll([][]string{header}); err != nil {
		return err
	}
	return w.rows(ctx, len(sol.T), len(header), func(text []byte, n int) []byte {
		text = number(text, sol.T[n])
		std := sol.Std(n)
		for i, mean := range sol.Mean(n) {
			text = number(append(text, ','), mean)
			if sol.Headings == nil {
				text = number(append(text, ','), std[i])
			}
		}
		for i := range sol.AuxNames {
			text = number(append(text, ','), sol.Aux[n][i])
		}
		return append(text, '\n')
	})
}

// Header names the CSV's columns, all differently and none like a spreadsheet's formula. The
// time has first claim on a name, then states, outputs and standard deviations; a loser gets
// "_2", "_3" and so on. There is a note for each column that has not got its usual name.
func Header(states, aux []string) (header, notes []string) {
	type column struct {
		index      int
		name, what string
	}
	columns := []column{{0, "t", "the time"}}
	for i, name := range states {
		columns = append(columns, column{1 + 2*i, name, "the state " + name})
	}
	for i, name := range aux {
		columns = append(columns, column{1 + 2*len(states) + i, name, "the output " + name})
	}
	for i, name := range states {
		columns = append(columns, column{2 + 2*i, name + "_std", "the standard deviation of " + name})
	}
	header = make([]string, len(columns))
	taken := map[string]bool{}
	claim := func(c column, name string) {
		if header[c.index] == "" && !taken[name] {
			header[c.index], taken[name] = name, true
		}
	}
	for _, c := range columns {
		claim(c, inert(c.name))
	}
	for _, c := range columns {
		for n := 2; header[c.index] == ""; n++ {
			claim(c, inert(c.name)+"_"+strconv.Itoa(n))
		}
		if header[c.index] != c.name {
			notes = append(notes, fmt.Sprintf("%s is in the column %s", c.what, header[c.index]))
		}
	}
	return header, notes
}

// inert makes a name start with a letter, a digit, a bracket or an underscore, as no formula does.
func inert(name string) string {
	if first, _ := utf8.DecodeRuneInString(name); first == '_' || first == '[' || unicode.IsLetter(first) || unicode.IsDigit(first) {
		return name
	}
	return "_" + name
}
