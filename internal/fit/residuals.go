package fit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// falseAlarm is about the chance that pure noise draws one kind of warning.
const falseAlarm = 2e-3

// efficiency is how much a median of normal residuals tells of their size, beside their mean square.
const efficiency = 0.37

// explained is the share of the data's variance that a shot accounts for, with each column on its own scale.
func (p *plan) explained(s *shot) float64 {
	values, squares := make([][]float64, len(p.sizes)), make([]float64, len(p.sizes))
	for i := range p.data {
		d := &p.data[i]
		value, _ := d.Transform.apply(d.Value, 0)
		miss := s.residuals[i] * s.sigma[i]
		values[d.Column], squares[d.Column] = append(values[d.Column], value), squares[d.Column]+miss*miss
	}
	left, count := 0.0, 0.0
	for c, own := range values {
		if len(own) < 2 {
			continue
		}
		if size := spread(own); size > 0 {
			left, count = left+squares[c]/(size*size), count+float64(len(own))
		}
	}
	return 1 - left/max(count, 1)
}

// exact reports whether the residuals are so small that they are rounding, in the data or the solver.
func (p *plan) exact(s *shot) bool { return s.chi2/float64(len(p.data)) < 1e-8*s.jitter }

// patterns names the series whose residuals run together. For noise, the correlation of neighbours
// times the root of their count is about standard normal.
func (p *plan) patterns(s *shot) (warnings []string) {
	if p.exact(s) {
		return nil
	}
	all := p.split(func(i int) float64 { return s.residuals[i] })
	pooled, pairs := 0.0, 0.0
	plain := func(correlation, n float64, tests int) bool {
		return correlation > 0.25 && distuv.UnitNormal.Survival(correlation*math.Sqrt(n)) < falseAlarm/float64(tests)
	}
	for _, own := range all {
		n, squares := float64(len(own.t)-1), floats.Dot(own.value, own.value)
		if n < 3 || squares == 0 {
			continue
		}
		correlation := floats.Dot(own.value[1:], own.value[:len(own.t)-1]) / squares
		if pooled, pairs = pooled+n*correlation, pairs+n; plain(correlation, n+2, len(all)) {
			warnings = append(warnings, fmt.Sprintf("%s%s (%.2f)", p.columnName(own.column), p.runs[own.run].in(), correlation))
		}
	}
	if warnings == nil && plain(pooled/pairs, pairs, 1) {
		return []string{fmt.Sprintf("all series together (%.2f)", pooled/pairs)}
	}
	return warnings
}

// criticise returns the warnings about a shot's residuals.
func (p *plan) criticise(s *shot) (warnings []string) {
	if names := p.patterns(s); names != nil {
		warnings = append(warnings, "the residuals are not noise, since neighbours are correlated: "+list(names)+
			". The model may be wrong, or this optimum false, and the bars are too narrow")
	}
	for k := range p.runs {
		for i := p.runs[k].from; i < p.runs[k].to; i++ {
			if d := p.data[i]; d.Transform != Plain && s.mean[i] <= 0 {
				return append(warnings, fmt.Sprintf("the model gives %s the value %v, which log-normal noise cannot explain", p.describe(&p.runs[k], d), s.mean[i]))
			}
		}
	}
	if p.exact(s) {
		return warnings
	}
	warnings = append(warnings, p.misstated(s)...)
	if uneven := p.uneven(s); uneven != nil {
		return append(warnings, uneven...)
	}
	return append(warnings, p.outlier(s)...)
}

// uneven names a column whose residuals are far larger where the model is large than where it is small,
// or the reverse.
func (p *plan) uneven(s *shot) []string {
	columns := make([][]int, len(p.sizes))
	for i, d := range p.data {
		columns[d.Column] = append(columns[d.Column], i)
	}
	for c, own := range columns {
		third := len(own) / 3
		if third < 5+p.shaping()/len(columns) {
			continue
		}
		slices.SortStableFunc(own, func(i, j int) int { return cmp.Compare(math.Abs(s.mean[i]), math.Abs(s.mean[j])) })
		squares := make([]float64, len(own))
		for k, i := range own {
			squares[k] = s.residuals[i] * s.residuals[i]
		}
		// Medians, so that one outlier is not taken for a trend.
		low, high := median(squares[:third]), median(squares[len(own)-third:])
		ratio, freedom := max(high/low, low/high), efficiency*float64(third)*(1-float64(p.shaping())/float64(len(p.data)))
		if ratio > 9 && fault.Finite(ratio) && (distuv.F{D1: freedom, D2: freedom}).Survival(ratio) < falseAlarm/2 {
			way := map[bool]string{true: "grow", false: "shrink"}[high > low]
			return []string{fmt.Sprintf("the residuals of %s %s with its size, so the bars may be off; try the other kind of noise, or known standard deviations", p.columnName(c), way)}
		}
	}
	return nil
}

// misstated compares the residuals with the noise that the user has stated.
func (p *plan) misstated(s *shot) []string {
	squares, n := 0.0, 0.0
	for i, d := range p.data {
		if d.Sigma.source == fixed && d.Shape != Laplace {
			squares, n = squares+s.residuals[i]*s.residuals[i], n+1
		}
	}
	if n *= 1 - float64(p.shaping())/float64(len(p.data)); n < 1 {
		return nil
	}
	law, ratio := distuv.ChiSquared{K: n}, math.Sqrt(squares/n)
	text := "the residuals are %.3g times the stated noise, so the bars are too %s, unless the noise is left to be estimated"
	switch {
	case ratio > 1.25 && law.Survival(squares) < falseAlarm/2:
		return []string{fmt.Sprintf(text, ratio, "narrow")}
	case ratio < 0.5 && law.CDF(squares) < falseAlarm/2:
		return []string{fmt.Sprintf(text, ratio, "wide")}
	}
	return nil
}

// outlier names the datum that lies furthest out, if no normal noise like the rest of its column's would.
func (p *plan) outlier(s *shot) []string {
	sizes := make([][]float64, len(p.sizes))
	for i, d := range p.data {
		sizes[d.Column] = append(sizes[d.Column], math.Abs(s.residuals[i]))
	}
	usual, worst, text := make([]float64, len(sizes)), 1.0, ""
	for c, own := range sizes {
		if usual[c] = math.Inf(1); len(own) >= 10+p.shaping() {
			law := distuv.StudentsT{Sigma: 1, Nu: efficiency * float64(len(own)-p.shaping())}
			usual[c] = max(median(own)/0.6745, 0.1*stat.Mean(own, nil)) * max(6, law.Quantile(1-falseAlarm/float64(2*len(p.data))))
		}
	}
	for k, r := range p.runs {
		for i := r.from; i < r.to; i++ {
			if d := p.data[i]; d.Shape != Laplace && math.Abs(s.residuals[i])/usual[d.Column] > worst {
				worst = math.Abs(s.residuals[i]) / usual[d.Column]
				text = fmt.Sprintf("%s is %v, where the model gives %.4g: far more off than the other data", p.describe(&p.runs[k], d), d.Value, s.mean[i])
			}
		}
	}
	if text == "" {
		return nil
	}
	return []string{text}
}
