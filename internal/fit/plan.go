package fit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/base/fault"
)

// maxSlopes bounds the data times the unknowns, which is the size of a fit's largest matrix.
const maxSlopes = 1 << 26

// plan is a problem that has been checked, with its data in the order in which solves meet them.
type plan struct {
	*Problem
	d    int
	data []Datum
	runs []run
	axes []axis
	// noise marks the unknowns that are only the width of some data's noise, and closed those of
	// them whose best value has a closed form.
	noise, closed []bool
	sizes         []float64 // of each column's data
	// smallest is the size down to which states keep their digits, or 0 for their largest so far.
	smallest float64
	longest  int  // the most times that a series has
	modelled bool // whether some noise is a column
}

// run is an experiment, whose data are from:to of the plan's.
type run struct {
	*Experiment
	from, to int
	order    []int // the experiment's own index of each
	unknowns []int // those that reach its model; each is a column of its derivatives
	end      float64
	steady   bool // whether some datum is of the steady state
}

func invalid(format string, args ...any) error { return fault.New(fault.ErrInvalid, format, args...) }

func newPlan(problem *Problem) (*plan, error) {
	n := len(problem.Unknowns)
	p := &plan{Problem: problem, d: len(problem.Model.States), noise: make([]bool, n), closed: make([]bool, n)}
	p.sizes = make([]float64, p.d+len(p.Model.Aux))
	for k := range p.Experiments {
		if err := p.addRun(&p.Experiments[k]); err != nil {
			return nil, err
		}
	}
	switch b := p.Model.Boundary; {
	case b != nil && !b.OnRequest:
		return nil, invalid("a model with boundary conditions cannot be fitted")
	case len(p.data) == 0:
		return nil, invalid("there are no data")
	case len(p.data)*n > maxSlopes:
		return nil, invalid("%d data and %d unknowns are too many: their product may be %d", len(p.data), n, maxSlopes)
	}
	for _, r := range p.runs {
		for _, k := range r.unknowns {
			p.noise[k] = false
		}
	}
	for _, s := range p.split(func(int) float64 { return 0 }) {
		p.longest = max(p.longest, len(s.t))
	}
	for k := range p.Unknowns {
		u := &p.Unknowns[k]
		if !(u.Lower <= u.Upper) || !fault.Finite(u.Start) {
			return nil, invalid("%s starts at %v, between %v and %v, which cannot be", u.Name, u.Start, u.Lower, u.Upper)
		}
		if p.axes = append(p.axes, newAxis(u)); p.noise[k] {
			p.axes[k].knee, p.axes[k].lower, p.closed[k] = 1e-100, max(u.Lower, 1e-90), u.Prior.Shape == Flat
		}
	}
	return p, nil
}

func (p *plan) addRun(e *Experiment) error {
	r := run{Experiment: e, from: len(p.data), to: len(p.data) + len(e.Data), end: e.T0}
	for i, datum := range e.Data {
		if why := datum.fault(e.T0); why != "" {
			return invalid("%s %s", p.describe(&r, datum), why)
		}
		if r.order = append(r.order, i); math.IsInf(datum.T, 1) {
			r.steady = true
		} else {
			r.end = max(r.end, datum.T)
		}
		if p.sizes[datum.Column] = max(p.sizes[datum.Column], math.Abs(datum.Value)); datum.Sigma.source == unknown {
			p.noise[datum.Sigma.index] = true
		}
		if datum.Transform != Plain {
			p.smallest = min(cmp.Or(p.smallest, math.Inf(1)), 1e-2*datum.Value)
		}
		p.modelled = p.modelled || datum.Sigma.source == column
	}
	slices.SortStableFunc(r.order, func(a, b int) int {
		return cmp.Or(cmp.Compare(e.Data[a].T, e.Data[b].T), e.Data[a].Column-e.Data[b].Column)
	})
	for _, i := range r.order {
		p.data = append(p.data, e.Data[i])
	}
	r.unknowns = e.unknowns(nil)
	if e.Rest != nil {
		r.unknowns = e.Rest.unknowns(r.unknowns)
	}
	slices.Sort(r.unknowns)
	if r.unknowns = slices.Compact(r.unknowns); len(e.Data) > 0 {
		p.runs = append(p.runs, r)
	}
	return nil
}

func (d Datum) fault(start float64) string {
	switch {
	case !(d.T >= start):
		return fmt.Sprintf("comes before the model starts, at %v", start)
	case !fault.Finite(d.Value):
		return fmt.Sprintf("is %v", d.Value)
	case d.Transform != Plain && d.Value <= 0:
		return fmt.Sprintf("is %v, which log-normal noise cannot give", d.Value)
	case d.Sigma.source == fixed && !(d.Sigma.number > 0 && fault.Finite(d.Sigma.number)):
		return fmt.Sprintf("has a noise of %v, which must be positive", d.Sigma.number)
	}
	return ""
}

func (c *Condition) unknowns(all []int) []int {
	add := func(v Value) {
		if v.source == unknown {
			all = append(all, v.index)
		}
	}
	for _, v := range c.Params {
		add(v)
	}
	for _, v := range c.States {
		add(v)
	}
	return all
}

func (v Value) of(values []float64) float64 {
	if v.source == unknown {
		return values[v.index]
	}
	return v.number
}

// seed returns a value's column in the run's derivatives, or -1.
func (r *run) seed(v Value) int {
	if v.source != unknown {
		return -1
	}
	return slices.Index(r.unknowns, v.index)
}

func (p *plan) columnName(c int) string {
	if c < p.d {
		return p.Model.States[c]
	}
	return p.Model.Aux[c-p.d]
}

func (p *plan) describe(r *run, d Datum) string {
	return fmt.Sprintf("%s at t = %v%s", p.columnName(d.Column), d.T, r.in())
}

func (r *run) in() string {
	if r.Name == "" {
		return ""
	}
	return " in " + r.Name
}

// shaping counts the unknowns that shape the model's curves.
func (p *plan) shaping() (count int) {
	for _, noise := range p.noise {
		if !noise {
			count++
		}
	}
	return count
}

// withData returns the plan with other data in each experiment.
func (p *plan) withData(data func(*Experiment) []Datum) (*plan, error) {
	problem := *p.Problem
	problem.Experiments = slices.Clone(p.Experiments)
	for k := range problem.Experiments {
		problem.Experiments[k].Data = data(&p.Experiments[k])
	}
	return newPlan(&problem)
}
