package kernels

import (
	"slices"

	"github.com/pnodegen/pnodegen/internal/ir/layout"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// kind is a kind of factor. A factor of that kind has a function g(t, y, params), which the
// compiler linearises at each point where the factor is on.
type kind struct {
	// given is how many numbers a point is given for each row of the factor.
	given int
	// observe, if set, says what the factor observes at a point: one row for each of its own.
	observe func(tracer, point, factor) observation
	// reset, if set, changes how the next step leaves a point.
	reset func(tracer, point, factor, departure) departure
	// step, if set, takes the place of the prior's step and of all other factors.
	step func(tracer, point) transition
	// A residual ties y' to the field, and has a row for each state in place of a function.
	// Unless it is exact, the filter's state holds what it misses by.
	residual, exact bool
}

// kinds holds every kind of factor, by its name in abi.Factor.
var kinds = map[string]kind{
	"residual": {observe: tracer.residual, residual: true, exact: true},
	"relaxed":  {observe: tracer.relaxed, residual: true, given: 1},
	"datum":    {observe: tracer.datum, given: 2},
	"reset":    {reset: tracer.reset},
}

// factor is a factor at one point.
type factor struct {
	kind
	on           view // 1 or 0
	value, slope view // g and its Jacobian, or zero if the factor is off
	data         view // a row for each of the factor's, and a column for each given number
}

// Shape lays out the filter for a Jacobian with the listed columns in each row, and a chain
// with the given factors at each point. Unless one of them is a residual, the exact one
// follows them. It panics on a kind that does not exist.
func Shape(sparsity [][]int, order int, factors []abi.Factor) *layout.Shape {
	if !slices.ContainsFunc(factors, func(f abi.Factor) bool { return kinds[f.Kind].residual }) {
		factors = append(slices.Clip(factors), abi.Factor{Kind: "residual"})
	}
	needs := make([]layout.Needs, len(factors))
	for i, f := range factors {
		k, ok := kinds[f.Kind]
		if !ok {
			panic("kernels: there is no factor of the kind " + f.Kind)
		}
		n := layout.Needs{Kind: f.Kind, Sparsity: f.Sparsity, Rows: len(f.Sparsity), Given: k.given, Observes: k.observe != nil}
		if f.Rows > 0 {
			n.Rows, n.Given, n.Observes = f.Rows, f.Given, true
		} else if k.residual {
			n.Rows, n.Slack = len(sparsity), !k.exact
		}
		needs[i] = n
	}
	return layout.New(sparsity, order, needs)
}

// Single lays out the filter for one state of a plain ODE on its own.
func Single(order int) *layout.Shape { return Shape([][]int{{0}}, order, nil) }
