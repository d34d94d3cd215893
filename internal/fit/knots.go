package fit

import (
	"cmp"
	"math"
	"slices"
)

// knot is a time at which the relaxed trajectory is free.
type knot struct {
	t        float64
	run      int
	first    bool // of its run
	readings []reading
}

// reading is the weighted mean of the data that a column has at a knot.
type reading struct {
	*Datum        // the first of them
	data          []int
	value, weight float64 // transformed, and one over its noise
}

// leastKnots is how many a run has, however few its data.
const leastKnots = 40

// layKnots puts one at each datum, and more into long gaps.
func (p *plan) layKnots(all []series) (knots []knot) {
	for k, r := range p.runs {
		readings := map[float64][]reading{r.T0: nil}
		for _, s := range all {
			for n := 0; s.run == k && n < len(s.t); n++ {
				readings[s.t[n]] = append(readings[s.t[n]], reading{Datum: &p.data[s.data[n][0]], data: s.data[n]})
			}
		}
		times := make([]float64, 0, len(readings))
		for t := range readings {
			times = append(times, t)
		}
		slices.Sort(times)
		longest := (r.end - r.T0) / max(leastKnots, float64(len(times))/1.5)
		for n, t := range times {
			if n > 0 {
				parts := math.Ceil((t - times[n-1]) / longest)
				for part := 1.0; part < parts; part++ {
					knots = append(knots, knot{t: times[n-1] + (t-times[n-1])*part/parts, run: k})
				}
			}
			knots = append(knots, knot{t, k, n == 0, readings[t]})
		}
	}
	return knots
}

// weigh gives the readings their values and weights, for a noise of each datum.
func (r *relaxation) weigh(sigma func(i int) float64) {
	for _, k := range r.knots {
		for j := range k.readings {
			own, sum, total := &k.readings[j], 0.0, 0.0
			for _, i := range own.data {
				value, _ := own.Transform.apply(r.data[i].Value, 0)
				weight := 1 / (sigma(i) * sigma(i))
				sum, total = sum+weight*value, total+weight
			}
			own.value, own.weight = sum/total, math.Sqrt(total)
		}
	}
}

// searchNoise is the noise that a search assumes, as a share of each column's spread. The user's may be
// a mere weight, and what counts here is its ratio to the looseness of the ODE.
const searchNoise = 0.05

func (r *relaxation) weighForSearch() {
	columns := make([][]float64, len(r.sizes))
	for _, d := range r.data {
		value, _ := d.Transform.apply(d.Value, 0)
		columns[d.Column] = append(columns[d.Column], value)
	}
	noise := make([]float64, len(columns))
	for c, values := range columns {
		if values != nil {
			noise[c] = searchNoise * cmp.Or(spread(values), 1)
		}
	}
	r.weigh(func(i int) float64 { return noise[r.data[i].Column] })
}

// refine halves the steps on which the trapezoid's error matters beside the looseness, and reports
// whether there were any.
func (r *relaxation) refine(limit int) bool {
	var knots []knot
	var y []float64
	d, f := r.d, r.here.field
	for n, k := range r.knots {
		if !k.first && len(knots)+len(r.knots)-n < limit && r.truncation(n) > 0.3 {
			h := k.t - r.knots[n-1].t
			knots = append(knots, knot{t: k.t - h/2, run: k.run})
			for i := range d {
				a, b := r.here.y[(n-1)*d+i], r.here.y[n*d+i]
				// Hermite's cubic, but a stiff state's slopes may be wild.
				bulge, most := h/8*(f[(n-1)*d+i]-f[n*d+i]), math.Abs(b-a)/4+0.02*r.spread[i]
				y = append(y, (a+b)/2+min(max(bulge, -most), most))
			}
		}
		knots, y = append(knots, k), append(y, r.here.y[n*d:][:d]...)
	}
	refined := len(knots) > len(r.knots)
	r.knots, r.here.y = knots, y
	return refined
}

// truncation is the trapezoid's error on the step to knot n, over the link's noise: h³/12 times the
// field's second derivative in time.
func (r *relaxation) truncation(n int) (worst float64) {
	h, f := r.knots[n].t-r.knots[n-1].t, r.here.field
	for middle := n - 1; middle <= n; middle++ {
		if r.knots[middle].first || middle+1 == len(r.knots) || r.knots[middle+1].first {
			continue
		}
		before, after := r.knots[middle].t-r.knots[middle-1].t, r.knots[middle+1].t-r.knots[middle].t
		for i := range r.d {
			at := middle*r.d + i
			bend := 2 * ((f[at+r.d]-f[at])/after - (f[at]-f[at-r.d])/before) / (before + after)
			worst = max(worst, math.Abs(bend)*h*h*h/12/r.linkNoise(i, h))
		}
	}
	return worst
}
