package results

import (
	"context"

	"github.com/pnodegen/pnodegen/runtime"
)

// Table is a view of a runtime.Solution.
type Table struct {
	T         []float64
	Mean, Std func(row int) []float64
	Aux       [][]float64
	runtime.Summary
	// Headings, unless nil, head the time and the means, which are then all that a CSV file gets.
	Headings []string
}

// Of returns the view of a solution whose rows are slices.
func Of(sol *runtime.Solution[[]float64]) *Table { return view(sol, sliceRow) }

// Solve solves p. Small models get arrays as rows, like generated code: slice headers would
// be larger than the numbers, and take as long to fill in as the solve.
func Solve(ctx context.Context, p runtime.Problem, opts runtime.Options) (*Table, error) {
	switch len(p.Y0) {
	case 1:
		return solve(ctx, p, opts, func(row *[1]float64) []float64 { return row[:] })
	case 2:
		return solve(ctx, p, opts, func(row *[2]float64) []float64 { return row[:] })
	case 3:
		return solve(ctx, p, opts, func(row *[3]float64) []float64 { return row[:] })
	case 4:
		return solve(ctx, p, opts, func(row *[4]float64) []float64 { return row[:] })
	}
	return solve(ctx, p, opts, sliceRow)
}

func sliceRow(row *[]float64) []float64 { return *row }

func solve[Row any](ctx context.Context, p runtime.Problem, opts runtime.Options, slice func(*Row) []float64) (*Table, error) {
	sol, err := runtime.Solve[Row](ctx, p, opts)
	if err != nil {
		return nil, err
	}
	return view(sol, slice), nil
}

// view does not keep sol itself, so that what it holds for dense output can be freed.
func view[Row any](sol *runtime.Solution[Row], slice func(*Row) []float64) *Table {
	rows := func(all []Row) func(int) []float64 { return func(n int) []float64 { return slice(&all[n]) } }
	return &Table{sol.T, rows(sol.Mean), rows(sol.Std), sol.Aux, sol.Summary, nil}
}
