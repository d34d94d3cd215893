package fitreport

import (
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/pnodegen/pnodegen/internal/fit"
)

// widestMatrix is the most estimates whose correlations are all printed.
const widestMatrix = 10

// Text writes the report for people.
func (r *Report) Text(w io.Writer) error {
	var b strings.Builder
	if r.Evaluated {
		_, err := fmt.Fprintf(w, "nll   %.10g\nchi2  %.10g\nsse   %.10g\n", r.NLL, r.Chi2, r.SSE)
		return err
	}
	if !r.Converged {
		b.WriteString("NOT CONVERGED: this is only the best point that was found.\n\n")
	}
	rows := []string{"\testimate\tstd\t95% interval"}
	for k := range r.Estimates {
		rows = append(rows, r.row(k))
	}
	if noise := r.fixedNoise(); len(noise) <= widestMatrix {
		for _, m := range noise {
			rows = append(rows, fmt.Sprintf("noise(%s)\t%v\t\tgiven", printable(m.name), m.value))
		}
	}
	table(&b, rows, 0)
	r.correlations(&b)
	fmt.Fprintf(&b, "\nsse %.8g, chi2 %.6g, nll %.8g; points: %d", r.SSE, r.Chi2, r.NLL, r.points())
	if n := len(r.Problem.Experiments); n > 1 {
		fmt.Fprintf(&b, ", in %d experiments", n)
	}
	_, err := io.WriteString(w, b.String()+"\n")
	return err
}

// label writes an initial value as x(0).
func (r *Report) label(k int) string {
	name := r.Estimates[k].Name
	if role := r.role(k); role.State {
		name = role.Name + "(0)" + strings.TrimPrefix(name, role.Name)
	}
	return printable(name)
}

func (r *Report) row(k int) string {
	e, u := r.Estimates[k], r.Problem.Unknowns[k]
	// Enough digits to tell the ends of the interval from the value.
	digits := 4
	if need := math.Log10(math.Abs(e.Value)/e.Std) + 3; need > 4 {
		digits = int(min(need, 12))
	}
	var std, remark string
	switch {
	case e.Verdict == fit.Determined:
		std, remark = fmt.Sprintf("%.2g", e.Std), fmt.Sprintf("%.*g to %.*g", digits, e.Lower, digits, e.Upper)
	case e.Verdict == fit.Undetermined:
		remark = "not determined by the data"
	case e.Value-u.Lower <= u.Upper-e.Value:
		remark = "on its lower bound"
	default:
		remark = "on its upper bound"
	}
	if e.Verdict != fit.Determined {
		if !math.IsNaN(e.Lower) {
			remark += fmt.Sprintf("; at least %.4g", e.Lower)
		}
		if !math.IsNaN(e.Upper) {
			remark += fmt.Sprintf("; at most %.4g", e.Upper)
		}
	}
	return fmt.Sprintf("%s\t%.*g\t%s\t%s", r.label(k), max(digits, 6), e.Value, std, remark)
}

// correlations prints the lower triangle, or of a large matrix only the strong entries.
func (r *Report) correlations(b *strings.Builder) {
	shown := r.correlated()
	if len(shown) < 2 {
		return
	}
	if len(shown) > widestMatrix {
		r.strongCorrelations(b, shown)
		return
	}
	rows := []string{"correlation"}
	for n, i := range shown[1:] {
		rows[0] += fmt.Sprintf("\t%5s", r.label(shown[n]))
		row := r.label(i)
		for _, j := range shown[:n+1] {
			row += fmt.Sprintf("\t%5.2f", r.Correlation[i][j])
		}
		rows = append(rows, row)
	}
	b.WriteString("\n")
	table(b, rows, len(shown))
}

func (r *Report) strongCorrelations(b *strings.Builder, shown []int) {
	const strong, most = 0.95, 20
	rows := []string{fmt.Sprintf("correlations beyond %v; the JSON has all", strong)}
	for n, i := range shown {
		for _, j := range shown[:n] {
			if c := r.Correlation[i][j]; math.Abs(c) > strong && len(rows) <= most {
				rows = append(rows, fmt.Sprintf("%s\t%s\t%6.3f", r.label(j), r.label(i), c))
			}
		}
	}
	if len(rows) > 1 {
		b.WriteString("\n")
		table(b, rows, 0)
	}
}

// table aligns cells between tabs. Short rows are filled up to the width, so that they align too.
func table(b *strings.Builder, rows []string, width int) {
	var aligned strings.Builder
	w := tabwriter.NewWriter(&aligned, 0, 0, 3, ' ', 0)
	for _, row := range rows {
		_, _ = fmt.Fprintln(w, row+strings.Repeat("\t", max(width-strings.Count(row, "\t"), 0)))
	}
	_ = w.Flush() // a Builder takes all
	for line := range strings.Lines(aligned.String()) {
		b.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
}

// printable keeps a name from a data file from steering the terminal.
func printable(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return ' '
	}, name)
}
