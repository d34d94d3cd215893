package pilot

import (
	"math"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/base/linalg"
)

const (
	newtonRounds = 14
	// settled is the error, over what a step may have, that Newton's method may leave.
	settled = 0.01
	// tooFar is the error reported when Newton's method fails. It roughly halves the step.
	tooFar = 200
)

// implicit steps by Radau IIA collocation, for stiff fields. Newton's method keeps one Jacobian
// for the whole step, and the modes of the collocation then part it into four systems of the
// model's own size. A state's nodes, or its modes, lie side by side in a vector, so a round costs
// about what one of a multistep method does.
type implicit struct {
	*March
	*collocation
	prices
	cost     float64 // of a step, in explicit ones
	jacobian *jacobian
	growth   growth
	batch    batch

	plan     *linalg.Elimination
	systems  *linalg.Shifted // nil until the first try
	factored float64         // the step that they are for, or 0 if they are stale
	regret   float64         // the steps that keeping them has cost

	rises, work  []vector
	unknowns     []vector // the states', and then the shared intermediates'
	changes      []float64
	fitted, last []vector // the powers of the step that was tried, and of the one before
	lastLength   float64
}

// newImplicit returns nil if the linear systems would not fit in memory.
func newImplicit(m *March) *implicit {
	pattern := patternOf(m)
	plan := planSystems(m, pattern)
	if plan == nil {
		return nil
	}
	d := len(m.y)
	all := make([]vector, 4*d+len(pattern))
	r := &implicit{
		March: m, collocation: radau(), jacobian: newJacobian(m, pattern), plan: plan, changes: make([]float64, d),
		rises: all[:d], work: all[d : 2*d], fitted: all[2*d : 3*d], last: all[3*d : 4*d], unknowns: all[4*d:],
	}
	r.prices = newPrices(r.jacobian, plan, hasBatch(m))
	r.cost = r.usual()
	r.batch.prepare(m)
	return r
}

// factor linearises at the middle node.
func (r *implicit) factor(h float64) {
	const middle = nodes / 2
	if r.factored, r.regret = h, 0; r.systems == nil {
		r.systems = linalg.NewShifted(r.plan, len(r.y), rates)
	}
	point := r.changes
	for i, y := range r.y {
		point[i] = y + r.rises[i][middle]
	}
	r.jacobian.at(r.origin+r.t+r.at[middle]*h, point)
	r.systems.Factor(-h, r.jacobian.entries)
}

// round makes one Newton correction, and returns its size over what the tolerance allows.
func (r *implicit) round(end float64) (size float64) {
	d := len(r.y)
	residuals := r.unknowns[:d]
	r.states.Apply(r.work, r.rises)
	r.batch.eval(r.March, end, &r.at, r.work, residuals)
	r.slopes.AddTo(residuals, end-r.t, r.rises)
	r.into.Apply(residuals, residuals)
	clear(r.unknowns[d:])
	r.systems.Solve(r.unknowns)
	r.back.Apply(r.work, residuals)
	linalg.Accumulate(r.rises, r.work, r.changes)
	for i, change := range r.changes {
		if allowed := r.budget.allowed(i, r.y[i]+r.rises[i][nodes-1]); !(change <= size*allowed) {
			if size, r.worst = change/allowed, i; !fault.Finite(size) {
				return r.blame(end)
			}
		}
	}
	return size
}

// blame follows a round that was not finite. It returns NaN if the field is at fault along the guess.
func (r *implicit) blame(end float64) float64 {
	r.guess(math.Abs(end - r.t))
	r.states.Apply(r.work, r.rises)
	r.batch.eval(r.March, end, &r.at, r.work, r.unknowns)
	for i := range r.y {
		if fault.FirstNotFinite(r.unknowns[i][:]) >= 0 {
			r.worst = i
			return math.NaN()
		}
	}
	return math.Inf(1)
}

// nextStep keeps the length of the last step, and with it costly factors, until the way that this
// has lost would have paid a good part of new ones. A step that must shrink does so by enough to last.
func (r *implicit) nextStep(length float64) float64 {
	switch {
	case !r.costly():
	case r.h < 0.9*length:
		return r.h * r.caution()
	case r.regret*r.kept() < 0.3*r.perFactor || r.h < 1.3*length:
		r.regret += max(1-length/r.h, 0)
		return length
	}
	return r.h
}

func (r *implicit) try(end float64) float64 {
	r.guess(math.Abs(end - r.t))
	if !r.costly() || math.Abs(r.factored/(end-r.t)-1) > 0.12 {
		r.factor(end - r.t)
	}
	before, refreshed := math.Inf(1), false
	for round := 0; ; round++ {
		size := r.round(end)
		rate := size / before
		switch {
		case math.IsNaN(size):
			r.factored = 0
			return size
		case size < settled, round > 0 && size < 1 && (size*rate < settled*(1-rate) || rate > 0.5): // the last is rounding
			return r.finish(end)
		case round == newtonRounds || !fault.Finite(size) || rate > 0.5 && refreshed:
			r.factored = 0
			return tooFar
		case rate > 0.1 && !refreshed && r.worthRefreshing(round, size, rate):
			r.factor(end - r.t)
			size, refreshed = math.Inf(1), true
		}
		before = size
	}
}

// worthRefreshing reports whether new factors cost less than going on at that rate.
func (r *implicit) worthRefreshing(round int, size, rate float64) bool {
	left := math.Log(settled/size) / math.Log(rate)
	return rate > 0.5 || float64(round)+left > newtonRounds-1 || left*r.perRound > r.perFactor
}

// finish sets the step's polynomial, and returns its error between two nodes. That is the defect
// there, which the last round has damped by the real mode's system, for stiff and non-stiff parts alike.
func (r *implicit) finish(end float64) (worst float64) {
	d := len(r.y)
	r.toLegendre.Apply(r.fitted, r.rises)
	r.toPowers.Apply(r.fitted, r.fitted)
	p := r.powers
	p1, p2, p3, p4, p5, p6, p7 := p[d:][:d], p[2*d:][:d], p[3*d:][:d], p[4*d:][:d], p[5*d:][:d], p[6*d:][:d], p[7*d:][:d]
	for i := range r.fitted[:copy(p, r.y)] {
		v := &r.fitted[i]
		p1[i], p2[i], p3[i], p4[i], p5[i], p6[i], p7[i], r.rise[i] = v[1], v[2], v[3], v[4], v[5], v[6], v[7], r.rises[i][nodes-1]
	}
	r.eval(end, r.land(), r.nextF)
	for i, next := range r.nextY {
		if err, allowed := math.Abs(r.unknowns[i][defect])+0*r.nextF[i], r.budget.allowed(i, next); !(err <= worst*allowed) {
			if worst, r.worst = err/allowed, i; math.IsNaN(worst) {
				break
			}
		}
	}
	return worst
}
