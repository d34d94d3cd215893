package sheet

import (
	"math"
	"strings"
)

// Missing reports whether a cell stands for no value.
func Missing(cell string) bool {
	if len(cell) > len("missing") || cell != "" && '0' <= cell[0] && cell[0] <= '9' {
		return false
	}
	switch strings.ToLower(cell) {
	case "", "-", "--", "---", ".", "?", "na", "n/a", "n.a.", "#n/a", "#na", "<na>", "nan", "null", "none", "nil", "nd", "n.d.", "missing", `\n`:
		return true
	}
	return false
}

// Numbers reads columns, each into a slice with an entry for each row, which is NaN where the
// value is missing. One decimal mark must fit them all. The error is for Located.
func (t *Table) Numbers(columns ...int) ([][]float64, error) {
	var cells []Cell
	var from []int32 // the column of each
	for _, row := range t.Rows {
		for _, c := range columns {
			if text := row.At(c); !Missing(text) {
				cells, from = append(cells, Cell{row.Line, text}), append(from, int32(c))
			}
		}
	}
	values, err := InEitherNotation(cells, func(n Notation, cells []Cell) ([]float64, error) {
		values, err := n.Numbers(cells)
		if err != nil {
			err = notANumber(cells[len(values)], t.Headings.At(int(from[len(values)])))
		}
		return values, err
	})
	if err != nil {
		return nil, err
	}
	numbers := make([][]float64, len(columns))
	for k := range numbers {
		numbers[k] = make([]float64, len(t.Rows))
	}
	for i, row := range t.Rows {
		for k, c := range columns {
			if numbers[k][i] = math.NaN(); !Missing(row.At(c)) {
				numbers[k][i], values = values[0], values[1:]
			}
		}
	}
	return numbers, nil
}

func notANumber(c Cell, heading string) error {
	remedy := "write it as in 0.25 or 1e-3, or leave the cell empty"
	switch {
	case IsNumber(c.Text):
		return ErrorAt(c.Line, "%.40q under %.40q has another decimal mark than the numbers before it; use one throughout", c.Text, heading)
	case c.Text[0] == '<' || c.Text[0] == '>':
		remedy = "for a value beyond a limit, give a number or leave the cell empty"
	case strings.HasSuffix(c.Text, "%"):
		remedy = "write it as a fraction or without the sign, whichever the model uses"
	case strings.Contains(c.Text, "±") || strings.Contains(c.Text, "+/-"):
		remedy = "give the standard deviation a column of its own"
	}
	return ErrorAt(c.Line, "%.40q under %.40q is not a number; %s", c.Text, heading, remedy)
}
