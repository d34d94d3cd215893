package petab

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/pnodegen/pnodegen/internal/base/suggest"
	"github.com/pnodegen/pnodegen/internal/format/sheet"
	"github.com/pnodegen/pnodegen/internal/format/textfile"
)

// The limits, beside those of a table in package sheet and of a model in package sbml.
const (
	maxFiles       = 100 // of one kind
	maxOutputs     = 20_000
	maxFormula     = 100_000 // characters, with the observables that it names written out
	maxAssignments = 20_000_000
)

type table struct {
	path     string
	headings []string
	column   map[string]int
}

// readTables returns the rows of all files of one kind.
func readTables(files paths, required ...string) (rows []row, err error) {
	left := sheet.MaxTableBytes
	for _, path := range files {
		src, err := textfile.Read(path, left)
		if err != nil {
			return nil, err
		}
		if left -= len(src); left < 0 {
			return nil, fmt.Errorf("%s: the tables of one kind are larger than %d MiB", path, sheet.MaxTableBytes>>20)
		}
		more, err := parseTable(path, src, required)
		if err != nil {
			return nil, sheet.Located(path, err)
		}
		rows = append(rows, more...)
	}
	return rows, nil
}

func parseTable(path string, src []byte, required []string) (rows []row, err error) {
	text, err := sheet.Decode(src, sheet.MaxTableBytes)
	if err != nil {
		return nil, err
	}
	r := csv.NewReader(strings.NewReader(text))
	r.Comma, r.LazyQuotes, r.FieldsPerRecord = '\t', true, -1
	if first, _, _ := strings.Cut(text, "\n"); !strings.Contains(first, "\t") && strings.Contains(first, ",") {
		r.Comma = ','
	}
	var t *table
	for {
		cells, err := r.Read()
		if errors.Is(err, io.EOF) && t == nil {
			return nil, errors.New("the file is empty")
		} else if errors.Is(err, io.EOF) {
			return rows, nil
		} else if err != nil {
			return nil, err
		}
		line, _ := r.FieldPos(0)
		for i, c := range cells {
			cells[i] = strings.TrimSpace(textfile.Plain(c))
			if strings.Contains(c, "\n") && strings.Contains(c, "\t") {
				return nil, sheet.ErrorAt(line, "a quote that opens here is not closed")
			}
		}
		for len(cells) > 0 && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		switch {
		case len(cells) == 0:
		case t == nil:
			if t, err = newTable(path, cells, required); err != nil {
				return nil, sheet.ErrorAt(line, "%w", err)
			}
		case len(cells) > len(t.headings):
			return nil, sheet.ErrorAt(line, "this line has %d entries under %d headings", len(cells), len(t.headings))
		case (len(rows)+1)*len(t.headings) > sheet.MaxCells:
			return nil, sheet.ErrorAt(line, "a table may have %d cells", sheet.MaxCells)
		default:
			rows = append(rows, row{t, line, cells})
		}
	}
}

func newTable(path string, headings, required []string) (*table, error) {
	if len(headings) > sheet.MaxColumns {
		return nil, fmt.Errorf("a table may have %d columns", sheet.MaxColumns)
	}
	t := &table{path, headings, map[string]int{}}
	for i, h := range headings {
		if _, seen := t.column[h]; seen && h != "" {
			return nil, fmt.Errorf("two columns are headed %.40q", h)
		}
		t.column[h] = i
	}
	for _, name := range required {
		if !slices.Contains(headings, name) {
			if near, ok := suggest.Closest(name, headings); ok {
				return nil, fmt.Errorf("the column %s is missing; is %.40q meant to be it?", name, near)
			}
			return nil, fmt.Errorf("the column %s is missing; columns are separated by tabs", name)
		}
	}
	// One that is almost a standard column would be passed over in silence, and change the problem.
	for _, name := range optionalColumns {
		for _, h := range headings {
			if h != name && strings.EqualFold(h, name) && required[0] != "conditionId" {
				return nil, fmt.Errorf("write the column %q as %s", h, name)
			}
		}
	}
	return t, nil
}

var optionalColumns = []string{"preequilibrationConditionId", "observableParameters", "noiseParameters", "observableTransformation", "noiseDistribution",
	"nominalValue", "initializationPriorType", "initializationPriorParameters", "objectivePriorType", "objectivePriorParameters"}
