package pilot

import (
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
	"github.com/pnodegen/pnodegen/runtime/abi"
	"gonum.org/v1/gonum/floats"
)

// jacobian is the field's Jacobian at the last point that it was asked for. After the states' rows
// come those of shared intermediates, as abi.Model.Jacobian has them.
type jacobian struct {
	d        int
	pattern  [][]int
	entries  []float64
	rows     [][]float64 // parallel to pattern
	evaluate func(t float64, y []float64)
	v, w     []float64 // the power iteration's vectors
}

// denseStates is the most states for which sliding may couple any two.
const denseStates = 40

// patternOf returns the pattern of the Jacobian of the march's field, as that is now.
func patternOf(m *March) [][]int {
	switch d := len(m.y); {
	case m.sliding() && d <= denseStates:
		all := make([]int, d)
		for i := range all {
			all[i] = i
		}
		return slices.Repeat([][]int{all}, d)
	case m.sliding() || m.Model.Jacobian.Run == nil:
		return m.Model.Sparsity
	}
	return m.Model.Coupling()
}

func newJacobian(m *March, pattern [][]int) *jacobian {
	n, count := len(pattern), 0
	for _, columns := range pattern {
		count += len(columns)
	}
	take := carve(2*n + count + 1)
	j := &jacobian{d: len(m.y), pattern: pattern, rows: make([][]float64, n), v: take(n), w: take(n), entries: take(count + 1)}
	switch {
	case m.sliding():
		j.evaluate = func(t float64, y []float64) { j.difference(m, t, y) }
	case m.Model.Jacobian.Run != nil:
		slopes := kernelset.NewEvaluator(m.Model.Jacobian, m.Params)
		j.evaluate = func(t float64, y []float64) { slopes.At(t, y, j.entries) }
	default:
		j.useFilter(m)
	}
	for i, rest := 0, j.entries; i < n; i++ {
		j.rows[i], rest = rest[:len(pattern[i])], rest[len(pattern[i]):]
	}
	return j
}

// useFilter takes the Jacobian from the full filter's kernel, which every model has.
func (j *jacobian) useFilter(m *March) {
	set := kernelset.Full(m.Model, abi.Scalar)
	p, point, caller := &set.Point, make([]float64, set.Point.Size), kernelset.NewCaller(set.Linearise.Scratch)
	j.entries = p.Jac.Of(point)
	j.evaluate = func(t float64, y []float64) {
		point[p.T.Off], point[p.Step.Off] = t, 1
		copy(p.Y.Of(point), y)
		caller.Run(set.Linearise, 1, kernelset.Fixed(point), kernelset.Fixed(m.Params))
	}
}

// at evaluates the Jacobian. An entry that is not finite, as for sqrt(y) at zero, counts as 0.
func (j *jacobian) at(t float64, y []float64) {
	if j.evaluate(t, y); fault.Finite(floats.Sum(j.entries)) {
		return
	}
	for k, v := range j.entries {
		if !fault.Finite(v) {
			j.entries[k] = 0
		}
	}
}

// difference stands in for the kernel, which knows nothing of sliding.
func (j *jacobian) difference(m *March, t float64, y []float64) {
	d := len(y)
	moved, f, other := m.budget.probe[:d], m.budget.probe[d:2*d], m.budget.probe[2*d:]
	copy(moved, y)
	m.slide.At(t, y, f)
	for column, v := range y {
		step := 1e-8*max(math.Abs(v), 1e-3*m.budget.peak[column]) + 1e-30
		moved[column] = v + step
		m.slide.At(t, moved, other)
		moved[column] = v
		for i, columns := range j.pattern {
			if k, found := slices.BinarySearch(columns, column); found {
				j.rows[i][k] = (other[i] - f[i]) / step
			}
		}
	}
}

// decay is the size of diagonal entry i, without what passes through shared intermediates.
func (j *jacobian) decay(i int) float64 {
	if k, found := slices.BinarySearch(j.pattern[i], i); found {
		return math.Abs(j.rows[i][k])
	}
	return 0
}

// times sets dst to the Jacobian times the states' part of src, and returns its largest size. It
// overwrites the rest of src.
func (j *jacobian) times(dst, src []float64) (largest float64) {
	row := func(i int) (sum float64) {
		entries := j.rows[i][:len(j.pattern[i])]
		for k, column := range j.pattern[i] {
			sum += entries[k] * src[column]
		}
		return sum
	}
	for i := j.d; i < len(src); i++ {
		src[i] = 0
		src[i] = row(i)
	}
	for i := range j.d {
		if dst[i] = row(i); !(math.Abs(dst[i]) <= largest) {
			largest = math.Abs(dst[i])
		}
	}
	return largest
}

// expand writes the Jacobian among the states to a square matrix, by rows.
func (j *jacobian) expand(dense []float64) {
	clear(dense)
	var add func(dst []float64, weight float64, i int)
	add = func(dst []float64, weight float64, i int) {
		for k, column := range j.pattern[i] {
			if column < j.d {
				dst[column] += weight * j.rows[i][k]
			} else if column != i {
				add(dst, weight*j.rows[i][k], column)
			}
		}
	}
	for i := range j.d {
		add(dense[i*j.d:], 1, i)
	}
}

// radius estimates the spectral radius, by two more rounds of a power iteration that goes on
// from step to step.
func (j *jacobian) radius() float64 {
	for i := range j.v {
		j.v[i] += 1e-3 * scatter(i) // or a mode that was absent would stay so
	}
	j.times(j.w, j.v)
	square := j.times(j.v, j.w)
	if !(square > 0 && square < math.Inf(1)) {
		clear(j.v)
		return square
	}
	floats.Scale(1/max(square, Tiny), j.v)
	return math.Sqrt(square)
}
