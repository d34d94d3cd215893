package fit

import (
	"context"
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/solver/tangent"
	"gonum.org/v1/gonum/floats"
)

// stance is a relaxed trajectory with its unknowns, and the chain linearised there.
type stance struct {
	values   []float64
	y, field []float64 // d numbers for each knot; field is only set for trapezoids
	given    []float64 // as kernels.Linked lays it out, with a point before the first knot
	legs     []*leg
	// links and readings are half the sums of those squares.
	links, readings, cost float64
}

// linker writes the rows of one run.
type linker struct {
	*relaxation
	*stance
	run    *run
	leg    *leg
	seeds  []int     // each parameter's column in a row
	widths []float64 // of the axes, by column of the chain
}

// linearise fills in a stance that has its values and its trajectory.
func (r *relaxation) linearise(ctx context.Context, s *stance) error {
	size := (r.steps() + 1) * r.pointSize()
	s.given = slices.Grow(s.given[:0], size)[:size]
	s.field = slices.Grow(s.field[:0], len(s.y))[:len(s.y)]
	clear(s.given)
	s.links, s.readings, s.legs = 0, 0, nil
	widths := make([]float64, len(r.free))
	for j, k := range r.free {
		widths[j] = r.axes[k].width(s.values[k])
	}
	for from := 0; from < len(r.knots); {
		l, to := linker{relaxation: r, stance: s, run: &r.runs[r.knots[from].run], widths: widths}, from+1
		for to < len(r.knots) && !r.knots[to].first {
			to++
		}
		if err := l.write(ctx, from, to); err != nil {
			return err
		}
		from = to
	}
	r.effort.spend(len(r.knots) * r.width() * r.width())
	if s.cost = s.links + s.readings + r.priors(s.values); !fault.Finite(s.cost + 0*floats.Sum(s.given)) {
		return fault.New(fault.ErrNotFinite, "the model is not finite along the data")
	}
	return nil
}

func (l *linker) write(ctx context.Context, from, to int) (err error) {
	if l.leg, err = l.prepare(ctx, l.run, l.values, l.effort); err != nil {
		return err
	}
	l.legs, l.seeds = append(l.legs, l.leg), l.run.seeds(l.leg.condition)
	for j, seed := range l.seeds {
		if seed >= 0 {
			l.seeds[j] = l.d + slices.Index(l.free, l.run.unknowns[seed])
		}
	}
	if err = l.start(ctx, from); err != nil {
		return err
	}
	if l.read(from, to); l.flows {
		return l.flow(ctx, from, to)
	}
	l.trapezoid(from, to)
	return nil
}

func (l *linker) state(n int) []float64 { return l.y[n*l.d:][:l.d] }

// finish gives a row its residual and its weight, and returns half its square.
func (l *linker) finish(row []float64, residual, weight float64) float64 {
	row[l.width()] = residual
	for j, width := range l.widths {
		row[l.d+j] *= width
	}
	for j := range row {
		row[j] *= weight
	}
	return residual * weight * residual * weight / 2
}

// start ties the first knot to the model's initial values.
func (l *linker) start(ctx context.Context, n int) error {
	c, err := l.launch(ctx, l.run, l.leg, 1e-3)
	for i := 0; err == nil && i < l.d; i++ {
		row := l.link(l.given, n, i)
		row[i] = 1
		for j, k := range l.run.unknowns {
			row[l.d+slices.Index(l.free, k)] = -c.S.Row(i)[j]
		}
		l.links += l.finish(row, l.state(n)[i]-l.leg.Y0[i], 1/l.linkNoise(i, l.spacing/10))
	}
	return err
}

// addSlopes adds a multiple of value i's slopes to a row. Those by the states go to byState.
func (l *linker) addSlopes(row, byState []float64, weight float64, f *tangent.Function, i int) {
	for k, j := range f.Sparsity[i] {
		if j < l.d {
			byState[j] += weight * f.Slopes[i][k]
		}
	}
	f.Add(row, weight, i, tangent.Matrix{}, l.seeds, nil)
}

func (l *linker) read(from, to int) {
	outputs := tangent.NewFunction(l.leg.Model.Slopes.Outputs, l.d, l.leg.Params)
	for n := from; n < to; n++ {
		evaluated := false
		for j, own := range l.knots[n].readings {
			row, mean := l.reading(l.given, n, j), 0.0
			if own.Column < l.d {
				row[own.Column], mean = 1, l.state(n)[own.Column]
			} else {
				if !evaluated {
					outputs.At(l.knots[n].t, l.state(n))
				}
				evaluated, mean = true, outputs.Values[own.Column-l.d]
				l.addSlopes(row, row, 1, outputs, own.Column-l.d)
			}
			value, rate := own.Transform.apply(mean, own.Value/3)
			l.readings += l.finish(row, (value-own.value)/rate, own.weight*rate)
		}
	}
}

// trapezoid links the knots by that rule. It is linear in most parameters, needs no solve, and
// cannot blow up, which is what lets a search start from anywhere.
func (l *linker) trapezoid(from, to int) {
	slopes, params := l.leg.Model.Slopes.Field, l.leg.Params
	a, b := tangent.NewFunction(slopes, l.d, params), tangent.NewFunction(slopes, l.d, params)
	for n := from; n < to; n, a, b = n+1, b, a {
		b.At(l.knots[n].t, l.state(n))
		if copy(l.field[n*l.d:], b.Values); n == from {
			continue
		}
		h := l.knots[n].t - l.knots[n-1].t
		for i := range l.d {
			row := l.link(l.given, n, i)
			before := row[l.width()+1:]
			row[i], before[i] = 1, -1
			l.addSlopes(row, before, -h/2, a, i)
			l.addSlopes(row, row, -h/2, b, i)
			l.links += l.finish(row, l.state(n)[i]-l.state(n - 1)[i]-h/2*(a.Values[i]+b.Values[i]), 1/l.linkNoise(i, h))
		}
	}
}

// flow links each knot to a solve from the one before, with its events.
func (l *linker) flow(ctx context.Context, from, to int) error {
	c, end := tangent.New(l.leg.Model, l.leg.Params, l.seeds, l.width(), l.effort.accuracy()), make([]float64, l.d)
	for n := from + 1; n < to; n++ {
		a, b := l.knots[n-1].t, l.knots[n].t
		curve, fired, err := l.leg.Follow(ctx, a, b, l.state(n-1))
		if err != nil {
			return err
		}
		clear(c.S.Data)
		for i := range l.d {
			c.S.Row(i)[i] = -1
		}
		c.Begin(curve, fired)
		if err := c.Advance(ctx, b); err != nil {
			return err
		}
		stateAt(curve, fired, b, end)
		l.effort.spend((10 + curve.Len()) * (20 + l.width()*l.d))
		for i := range l.d {
			row := l.link(l.given, n, i)
			row[i] = 1
			floats.ScaleTo(row[l.d:l.width()], -1, c.S.Row(i)[l.d:])
			copy(row[l.width()+1:], c.S.Row(i)[:l.d])
			l.links += l.finish(row, l.state(n)[i]-end[i], 1/l.linkNoise(i, b-a))
		}
	}
	return nil
}

// linkNoise is that of a random walk, so that the looseness does not depend on the knots.
func (r *relaxation) linkNoise(i int, h float64) float64 {
	return searchNoise * r.spread[i] * math.Sqrt(h*r.spacing) / r.memory
}
