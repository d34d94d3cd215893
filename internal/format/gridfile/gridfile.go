package gridfile

import (
	"errors"

	"github.com/pnodegen/pnodegen/internal/format/sheet"
	"github.com/pnodegen/pnodegen/internal/format/textfile"
)

// maxBytes leaves room for ten million times at full precision.
const maxBytes = 256 << 20

// Read returns the times in the file at path, which must all rise or all fall. The file
// holds one column, one row, or a table with a column headed t or time.
func Read(path string) ([]float64, error) {
	src, err := textfile.Read(path, maxBytes)
	if err != nil {
		return nil, err
	}
	times, err := parse(src)
	return times, sheet.Located(path, err)
}

func parse(src []byte) ([]float64, error) {
	text, err := sheet.Decode(src, maxBytes)
	if err != nil {
		return nil, err
	}
	cells, err := timeCells(text)
	if err != nil {
		return nil, err
	}
	if len(cells) == 0 {
		return nil, errors.New("the file holds no times; write one number on each line")
	}
	times, err := sheet.InEitherNotation(cells, readGrid)
	if err != nil {
		return nil, err
	}
	return times, nil
}

// readGrid returns the times up to the first cell that does not continue a grid.
func readGrid(n sheet.Notation, cells []sheet.Cell) ([]float64, error) {
	times := make([]float64, 0, len(cells))
	for i, c := range cells {
		t, ok := n.Number(c.Text)
		switch {
		case !ok:
			return times, sheet.ErrorAt(c.Line, "%.40q is not a number; write each time as in 0.25 or 1e-3", c.Text)
		case i > 0 && t == times[i-1]:
			return times, sheet.ErrorAt(c.Line, "the time %s is repeated; remove it, or save the file with more digits", c.Text)
		case i > 1 && (t > times[i-1]) != (times[1] > times[0]):
			return times, sheet.ErrorAt(c.Line, "the time %s is out of order after %s; the times must all rise or all fall", c.Text, cells[i-1].Text)
		}
		times = append(times, t)
	}
	return times, nil
}
