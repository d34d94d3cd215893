package members

import (
	"slices"

	"github.com/pnodegen/pnodegen/internal/ir/lane"
	"github.com/pnodegen/pnodegen/internal/ir/tableau"
)

// implicitError is about the step's error over that of its embedded method.
const implicitError = 0.1

func (b *builder) implicit() {
	s, d := b.newStep(), b.States
	jac := b.jacobian(s.t, s.y)
	rate := b.Div(b.Const(1), s.h)
	system := b.factorise(b.times(1/tableau.Gamma, rate), jac)

	var increments [][]node
	point, slope := s.y, s.f
	advance := func() []node {
		return each(d, func(i int) node { return b.Add(point[i], increments[len(increments)-1][i]) })
	}
	for _, stage := range tableau.Rosenbrock {
		if stage.A == nil {
			point = advance()
		} else {
			point = each(d, func(i int) node { return b.combine(s.y[i], stage.A, increments, i) })
		}
		slope = s.slope(stage.Time, point)
		increments = append(increments, system.solve(each(d, func(i int) node {
			drift := b.Mul(b.times(stage.Drift, s.h), jac[i][d])
			return b.Add(b.Add(slope[i], drift), b.Mul(rate, b.combine(b.Const(0), stage.C, increments, i)))
		})))
	}
	next, last := advance(), increments[len(increments)-1]
	squares := s.squares(s.weights(next), func(i int) node { return last[i] })

	// This bounds the sum of the squared eigenvalues, whatever the states' units.
	fastest := b.Const(lane.Tiny)
	for i := range d {
		for _, j := range b.sparsity[i] {
			fastest = b.Add(fastest, b.abs(b.Mul(jac[i][j], jac[j][i])))
		}
	}
	misfit := b.Div(b.Mul(rate, rate), fastest)
	errors := each(d, func(i int) node { return b.times(implicitError, b.abs(last[i])) })
	s.finish(next, slope, errors, b.Mul(b.Mul(squares, squares), b.rsqrt(squares)), misfit, b.largest(each(d, func(i int) node { return b.abs(next[i]) })))
}

// jacobian returns the field's derivatives, with those by time in a last column. One that is not
// finite, as for sqrt(y) at zero, fails the step.
func (b *builder) jacobian(t node, y []node) [][]node {
	return slices.Collect(slices.Chunk(b.at(b.derivatives(b.field), t, y), b.States+1))
}

// factors holds L below the diagonal, and U with its diagonal inverted, in the order of elimination.
type factors struct {
	*builder
	rows [][]node
}

// factorise decomposes shift*I - jac. The graph drops the structural zeros. A lane cannot pivot: a
// small pivot spoils the step, which is then tried again shorter, with a larger diagonal.
func (b *builder) factorise(shift node, jac [][]node) factors {
	rows := make([][]node, b.States)
	for i, state := range b.order {
		row := each(b.States, func(j int) node { return b.Neg(jac[state][b.order[j]]) })
		row[i] = b.Add(shift, row[i])
		for k, above := range rows[:i] {
			row[k] = b.Mul(row[k], above[k])
			for j := k + 1; j < b.States && !row[k].Is(0); j++ {
				row[j] = b.Sub(row[j], b.Mul(row[k], above[j]))
			}
		}
		row[i], rows[i] = b.Div(b.Const(1), row[i]), row
	}
	return factors{b, rows}
}

// solve overwrites the right side with the solution, and returns it.
func (f factors) solve(side []node) []node {
	x := each(len(side), func(i int) node { return side[f.order[i]] })
	for i, row := range f.rows {
		for k := range i {
			x[i] = f.Sub(x[i], f.Mul(row[k], x[k]))
		}
	}
	for i, row := range slices.Backward(f.rows) {
		for k := len(x) - 1; k > i; k-- {
			x[i] = f.Sub(x[i], f.Mul(row[k], x[k]))
		}
		x[i] = f.Mul(x[i], row[i])
		side[f.order[i]] = x[i]
	}
	return side
}
