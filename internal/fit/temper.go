package fit

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
)

// widestChain bounds the states and unknowns that a search relaxes: a pass costs their cube.
const widestChain = 40

// newLayer returns nil if the problem does not suit a relaxation.
func (p *plan) newLayer() *layer {
	l := &layer{series: p.split(func(i int) float64 { return p.data[i].Value })}
	var spacings, paces []float64
	for _, s := range l.series {
		if len(s.t) >= 5 {
			spacings, paces = append(spacings, s.spacing()), append(paces, s.pace())
		}
	}
	for k, noise := range p.noise {
		if !noise {
			l.free = append(l.free, k)
		}
	}
	if paces == nil || l.free == nil || p.d+len(l.free) > widestChain || p.delayed() || slices.ContainsFunc(p.runs, func(r run) bool { return r.steady }) {
		return nil
	}
	for _, k := range p.layKnots(l.series) {
		l.readings, l.span = max(l.readings, len(k.readings)), max(l.span, k.t-p.runs[k.run].T0)
	}
	l.spacing, l.pace, l.model = median(spacings), median(paces), p.chainModel(len(l.free), l.readings)
	return l
}

// relax starts from the data where a state is measured, and from its initial value where it is not.
func (p *plan) relax(ctx context.Context, l *layer, values []float64, work *int) (*relaxation, error) {
	r := &relaxation{
		plan: p, layer: l, knots: p.layKnots(l.series), effort: effort{1e-5, 2000}, work: work, memory: l.pace * tune("mem", 0.5),
		flows: p.Model.Events != nil || p.Model.TimeSwitches > 0 || p.Model.Algebra != nil,
		here:  &stance{values: slices.Clone(values)}, next: &stance{}, positive: slices.Repeat([]bool{tune("pos", 1) > 0}, p.d),
	}
	for k, a := range p.axes {
		r.axes = append(r.axes, a.keepingSign(values[k]))
	}
	var own *leg
	for _, k := range r.knots {
		if k.first {
			var err error
			if own, err = p.prepare(ctx, &p.runs[k.run], values, r.effort); err != nil {
				return nil, err
			}
			r.here.legs = append(r.here.legs, own)
		}
		r.here.y = append(r.here.y, own.Y0...)
		for _, s := range l.series {
			if s.run == k.run && s.column < p.d && !k.first {
				r.here.y[len(r.here.y)-p.d+s.column] = s.at(k.t)
			}
		}
	}
	r.weighForSearch()
	r.measure()
	r.findPositive()
	return r, nil
}

func (r *relaxation) measured(i int) bool {
	return slices.ContainsFunc(r.series, func(s series) bool { return s.column == i })
}

// measure takes each state's spread from the trajectory. One that has not moved yet gets a guess.
func (r *relaxation) measure() {
	first, largest, column := r.spread == nil, 0.0, make([]float64, len(r.knots))
	if first {
		r.spread = make([]float64, r.d)
	}
	for i := range r.d {
		for n := range column {
			column[n] = r.here.y[n*r.d+i]
		}
		switch s := spread(column); {
		case !first && !r.measured(i):
			r.spread[i] = max(s, r.spread[i]*tune("shrink", 0.3))
		case first && r.measured(i):
			r.spread[i] = s
		case first:
			r.spread[i] = max(s, tune("hid", 0.5)*math.Abs(column[0]))
		}
		largest = max(largest, r.spread[i])
	}
	for i, s := range r.spread {
		r.spread[i] = cmp.Or(s, largest, 1)
	}
}

// findPositive keeps the hidden states that start positive, and which the field never pushes below
// zero, wherever the others are. On the wrong side of zero a search would find mirror images.
func (r *relaxation) findPositive() {
	y, f := make([]float64, r.d), make([]float64, r.d)
	for n := 0; n < len(r.knots); n += 1 + len(r.knots)/16 {
		own := r.here.legs[r.knots[n].run]
		field := kernelset.NewEvaluator(own.Model.Field, own.Request.Params)
		for i := range r.d {
			for j := range y {
				if y[j] = r.here.y[n*r.d+j]; own.Y0[j] >= 0 && r.measured(j) && y[j] > -0.2*r.spread[j] {
					y[j] = math.Abs(y[j]) // that is noise
				} else if !r.measured(j) {
					y[j] *= math.Exp(2 * math.Sin(float64(n+7*j)))
				}
			}
			y[i] = 0
			field.At(r.knots[n].t, y, f)
			r.positive[i] = r.positive[i] && own.Y0[i] >= 0 && f[i] >= 0 && !r.measured(i)
		}
	}
}

// temper goes down at ever longer memories, up to that one.
func (r *relaxation) temper(ctx context.Context, longest float64) error {
	damping := 0.0
	for stage := 0; ; stage++ {
		if err := r.restart(ctx); err != nil {
			return err
		}
		if stage == 0 {
			damping = (r.here.links + r.here.readings) * tune("damp0", 0.1)
		}
		if stage == 0 && tune("freeze", 0) > 0 && r.memory < r.pace {
			r.frozen = true
			descend(ctx, r, damping*1e-2, descent{int(tune("freeze", 0)), 1e-3 * float64(len(r.data))})
			r.frozen = false
			r.measure()
			if err := r.restart(ctx); err != nil {
				return err
			}
		}
		unit, _ := r.margins()
		damping = descend(ctx, r, max(damping, unit), descent{int(tune("steps", 30)), tune("tol", 1e-3) * float64(len(r.data))})
		trace("stage mem %.3g knots %d flows %v links %.4g readings %.4g values %.4g spread %.3g", r.memory, len(r.knots), r.flows, r.here.links, r.here.readings, r.here.values, r.spread)
		if r.memory >= longest || ctx.Err() != nil {
			return ctx.Err()
		}
		r.memory = min(r.memory*tune("grow", 3), longest)
		if r.measure(); !r.flows {
			r.refine(4*len(r.data) + 2000)
		}
	}
}
