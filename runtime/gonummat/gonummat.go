package gonummat

import (
	"reflect"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pnodegen/pnodegen/runtime"
)

// Dense copies rows into a matrix with a row for each time: a solution's Mean, Std or Aux, or
// one of its Samples. Without rows, the matrix is empty.
//
// Row must be a slice or an array of float64. Like gonum, Dense panics on rows of unequal length.
func Dense[Row any](rows []Row) *mat.Dense {
	if len(rows) == 0 {
		return &mat.Dense{}
	}
	all := reflect.ValueOf(rows)
	m := mat.NewDense(len(rows), all.Index(0).Len(), nil)
	for n := range rows {
		from, to := all.Index(n), m.RawRowView(n)
		if from.Len() != len(to) {
			panic(mat.ErrShape)
		}
		for i := range to {
			to[i] = from.Index(i).Float()
		}
	}
	return m
}

// Cov returns the covariance of the states at any time in the span.
func Cov[Row any](sol *runtime.Solution[Row], t float64) (*mat.SymDense, error) {
	rows, err := sol.Cov(t)
	if err != nil {
		return nil, err
	}
	return mat.NewSymDense(len(rows), slices.Concat(rows...)), nil
}
