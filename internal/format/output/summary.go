package output

import (
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/pnodegen/pnodegen/internal/ensemble/statistics"
)

// QuantileHeading gives q05 for 0.05, and q97.5 for 0.975.
func QuantileHeading(p float64) string {
	percent := strconv.FormatFloat(math.Round(p*1e14)/1e12, 'f', -1, 64)
	if len(percent) == 1 || percent[1] == '.' {
		percent = "0" + percent
	}
	return "q" + percent
}

// Summary writes a row for each time and column of a sweep. Those of the members' stops have the time "stop".
func Summary(w io.Writer, s *statistics.Summary, probabilities []float64, asJSON bool) error {
	var quantiles []string
	for _, p := range probabilities {
		quantiles = append(quantiles, QuantileHeading(p))
	}
	r := NewRecords(slices.Concat([]string{"t", "name", "members", "mean", "std", "min"}, quantiles, []string{"max", "numerical_share"}), asJSON)
	text, first := []byte(r.Head), true
	for row := range s.Rows(probabilities) {
		if text, first = r.open(text, first), false; row.Time < len(s.At) {
			text = r.number(text, s.At[row.Time])
		} else {
			text = r.word(text, "stop")
		}
		name := "t"
		if row.Column >= 0 {
			name = s.Columns[row.Column].Name
		}
		text = strconv.AppendInt(r.cell(r.word(r.cell(text, 1), name), 2), row.Members, 10)
		for i, v := range slices.Concat([]float64{row.Mean, row.Std, row.Min}, row.Quantiles, []float64{row.Max, row.Share}) {
			text = r.number(r.cell(text, 3+i), v)
		}
		if text = r.close(text); len(text) > 64<<10 {
			if _, err := w.Write(text); err != nil {
				return err
			}
			text = text[:0]
		}
	}
	_, err := w.Write(append(text, r.Tail...))
	return err
}
