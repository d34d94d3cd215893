package fit

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
)

// widestChain bounds the states and unknowns that a search relaxes: a pass costs their cube.
const widestChain = 40

// newLayer returns nil if the problem does not suit a relaxation.
func (p *plan) newLayer() *layer {
	l := &layer{series: p.split(func(i int) float64 { return p.data[i].Value }), measured: make([]bool, p.d)}
	var spacings, paces []float64
	for _, s := range l.series {
		if len(s.t) >= 5 {
			spacings, paces = append(spacings, s.spacing()), append(paces, s.pace())
		}
		if s.column < p.d {
			l.measured[s.column] = true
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
		l.rows, l.span = max(l.rows, len(k.readings)), max(l.span, k.t-p.runs[k.run].T0)
	}
	l.spacing, l.pace, l.model = median(spacings), median(paces), p.chainModel(len(l.free), l.rows)
	return l
}

// opening is a way to begin a relaxation. Nothing tells the size of a hidden state beforehand, so a
// start tries these in turn.
type opening struct {
	memory float64 // the first, in units of the data's pace
	widen  float64 // multiplies the guess of each hidden state's spread
	driven bool    // whether hidden states start from a solve that is held to the data, or stand still
	stiff  bool    // whether it links by solves, and is only for a model that the trapezoid cannot resolve
	// near keeps the unknowns within a factor of their starts. Otherwise a rate may grow until the least
	// nudge of a hidden state puts the measured ones on the data.
	near bool
}

// nearby is a factor of 55.
const nearby = 4

var openings = []opening{
	{memory: 0.15, widen: 1, near: true},
	{memory: 0.15, widen: 30, near: true, stiff: true},
	{memory: 0.15, widen: 30, near: true},
	{memory: 0.5, widen: 1, driven: true},
	{memory: 0.15, widen: 1},
	{memory: 0.05, widen: 1000},
}

// relax starts from the data where a state is measured, and from its initial value where it is not.
func (p *plan) relax(ctx context.Context, l *layer, values []float64, o opening, e effort) (*relaxation, error) {
	r := &relaxation{
		plan: p, layer: l, knots: p.layKnots(l.series), effort: e, memory: l.pace * o.memory,
		flows: o.stiff || p.Model.Events != nil || p.Model.TimeSwitches > 0 || p.Model.Algebra != nil,
		here:  &stance{values: slices.Clone(values)}, next: &stance{},
	}
	for k, a := range p.axes {
		if a = a.keepingSign(values[k]); o.near && p.rich() && slices.Contains(l.measured, false) {
			a.lower, a.upper = a.move(values[k], -nearby), a.move(values[k], nearby)
		}
		r.axes = append(r.axes, a)
	}
	var own *leg
	for n, k := range r.knots {
		var err error
		if k.first {
			if own, err = p.prepare(ctx, &p.runs[k.run], values, r.effort); err != nil {
				return nil, err
			}
			if o.stiff && n == 0 && own.fastest()*l.spacing < 100 {
				return nil, errors.New("the model is not stiff")
			}
		}
		r.here.y = append(r.here.y, own.Y0...)
		y := r.here.y[n*p.d:]
		if o.driven && !k.first {
			curve, fired, err := own.Follow(ctx, r.knots[n-1].t, k.t, r.here.y[(n-1)*p.d:n*p.d])
			if err != nil {
				return nil, err
			}
			stateAt(curve, fired, k.t, y)
		}
		for _, s := range l.series {
			if s.run == k.run && s.column < p.d && !k.first {
				y[s.column] = s.at(k.t)
			}
		}
	}
	r.weighForSearch()
	r.guessSpreads(o.widen)
	return r, nil
}

func (r *relaxation) column(i int) []float64 {
	column := make([]float64, len(r.knots))
	for n := range column {
		column[n] = r.here.y[n*r.d+i]
	}
	return column
}

// guessSpreads lets a hidden state move by half its initial value, or if that is zero as far as any other.
func (r *relaxation) guessSpreads(widen float64) {
	r.spread = make([]float64, r.d)
	for i := range r.spread {
		if r.spread[i] = spread(r.column(i)); !r.measured[i] {
			r.spread[i] = max(r.spread[i], math.Abs(r.here.y[i])/2)
		}
	}
	largest := slices.Max(r.spread)
	for i, s := range r.spread {
		if r.spread[i] = cmp.Or(s, largest, 1); !r.measured[i] {
			r.spread[i] *= widen
		}
	}
}

// temper goes down at ever longer memories, up to that one. After each stage the hidden states get
// the spreads that they show, though one that has barely moved keeps some room.
func (r *relaxation) temper(ctx context.Context, longest float64) error {
	damping := 0.0
	for {
		if err := r.restart(ctx); err != nil {
			return err
		}
		unit, _ := r.margins()
		damping = max(cmp.Or(damping, (r.here.links+r.here.readings)/10), unit)
		damping = descend(ctx, r, damping, descent{steps: 40, tolerance: 1e-3 * float64(len(r.data))})
		if 2*r.memory > longest || ctx.Err() != nil {
			return ctx.Err()
		}
		r.memory = min(r.memory*3, longest)
		for i, s := range r.spread {
			if !r.measured[i] {
				r.spread[i] = max(spread(r.column(i)), s*0.2)
			}
		}
		if !r.flows {
			r.refine(4*len(r.data) + 2000)
		}
	}
}

// strain is how hard the ODE and the data pull against each other. It is far below 1 if the model can
// follow the data, and about 1 or more if it cannot.
func (r *relaxation) strain() float64 {
	return r.here.links / (r.here.readings + 0.02*float64(len(r.data)))
}
