package suite

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot/plotter"

	"github.com/pnodegen/pnodegen/bench/internal/chart"
	"github.com/pnodegen/pnodegen/bench/internal/trial"
	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/kernels"
	"github.com/pnodegen/pnodegen/runtime"
)

// The model of any size is a ring. Its coupling vanishes on the solution u[j] = sin(t + j), but fills
// the filter's covariance.
const (
	ringModel = `u[0..%[1]d]' = cos(t + j) + u[mod(j + 1, %[2]d)]^2 - sin(t + mod(j + 1, %[2]d))^2 - 2*(u[j] - sin(t + j))
init u[0..%[1]d] = sin(j)
time 0 to %[3]g
`
	ringStep = 1.0 / 256
	// tableOrder is the default order, which the table shows.
	tableOrder = 3
	// scalarStates is the most that are timed without vectors.
	scalarStates = 32
)

var ringVariants = []struct {
	name string
	runtime.Options
}{
	{"one thread", runtime.Options{Threads: 1}},
	{"two threads", runtime.Options{Threads: 2}},
	{"one thread, no vectors", runtime.Options{Threads: 1, Vector: runtime.Scalar}},
}

// states times the full filter against the number of states, and draws that.
func (s *Suite) states() error {
	s.table(fmt.Sprintf("A step of one pass at order %d. The count is n²(m + n/2), for m = %[1]d d and n = m + d.", tableOrder),
		"States, d", "Count", "Steps", "One thread, µs", "ps over the count", "Two threads, µs", "No vectors, µs", "Over one thread")
	picture := chart.Chart{X: "states", Y: "µs for a step of one pass"}
	for _, order := range sized(s, []int{2, tableOrder, 4}, []int{tableOrder}) {
		lines := make([]chart.Line, len(ringVariants))
		var counts plotter.XYs
		var rates []float64
		for _, d := range sized(s, []int{2, 3, 4, 6, 8, 9, 10, 12, 16, 24, 32, 48, 64}, []int{2, 10}) {
			count := float64(kernels.Shape(make([][]int, d), order, nil).StepCost())
			steps := sized(s, 1<<int(min(max(math.Log2(3e8/count), 6), 15)), 64)
			micros, err := s.timeRing(d, order, steps)
			if err != nil {
				return err
			}
			for i, v := range ringVariants {
				if measured(micros[i]) {
					lines[i] = chart.Line{Name: v.name, Points: append(lines[i].Points, plotter.XY{X: float64(d), Y: micros[i]})}
				}
			}
			counts, rates = append(counts, plotter.XY{X: float64(d), Y: count}), append(rates, micros[0]/count)
			if order == tableOrder {
				s.row(strconv.Itoa(d), strconv.Itoa(int(count)), strconv.Itoa(steps), figure(micros[0]), figure(1e6*micros[0]/count),
					figure(micros[1]), figure(micros[2]), factor(micros[2]/micros[0]))
			}
		}
		slices.Sort(rates)
		for k := range counts {
			counts[k].Y *= rates[len(rates)/2]
		}
		lines = append(lines, chart.Line{Name: "the count, at one thread's median rate", Points: counts})
		picture.Panels = append(picture.Panels, chart.Panel{Title: fmt.Sprintf("order %d", order), Lines: lines})
	}
	if !s.Write && s.Images == "" {
		return nil
	}
	return s.save(picture, "states")
}

// timeRing returns the microseconds of each variant, for a step of one pass, or 0.
func (s *Suite) timeRing(d, order, steps int) (micros []float64, err error) {
	end := ringStep * float64(steps)
	m, err := dsl.Parse("ring.ode", fmt.Appendf(nil, ringModel, d-1, d, end))
	if err != nil {
		return nil, err
	}
	solve, err := live(m, order)
	if err != nil {
		return nil, err
	}
	req := trial.Request{Rule: s.brief(), Reference: trial.Reference{Rows: make([][]float64, 2), Scale: slices.Repeat([]float64{1}, d)}}
	for j := range d {
		for n, t := range []float64{0, end} {
			req.Reference.Rows[n] = append(req.Reference.Rows[n], math.Sin(t+float64(j)))
		}
	}
	for _, v := range ringVariants {
		if v.Vector == runtime.Scalar && d > scalarStates {
			continue
		}
		v.Steps, v.Method, v.Jacobian = steps, runtime.ParaIEKS, runtime.EK1
		req.Options = append(req.Options, v.Options)
	}
	results, err := trial.Run(solve, req)
	if err != nil {
		return nil, err
	}
	micros = make([]float64, len(ringVariants))
	for i, r := range results {
		if !(r.Error < 1e-6) {
			return nil, fmt.Errorf("%d states at order %d: the error is %.1e", d, order, r.Error)
		}
		micros[i] = 1e6 * r.Seconds / float64(steps*r.Iterations)
	}
	return micros, nil
}
