package boundary

import (
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
	"github.com/pnodegen/pnodegen/internal/ir/layout"
	"github.com/pnodegen/pnodegen/internal/solver/pass"
	"github.com/pnodegen/pnodegen/internal/solver/pilot"
	"github.com/pnodegen/pnodegen/internal/solver/request"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// problem is what all grids of a solve share. Its Runner's request is for the chain's model.
type problem struct {
	*pass.Runner
	user     *request.Request
	boundary *abi.Boundary
	segments []pilot.Segment
	times    []float64 // of the conditions, as the grids have them
	probe    *probe

	stepsTaken int        // by all passes so far
	looped     *abi.Model // the chain's model, with loops for its filter's kernels
}

func newProblem(user *request.Request, b *abi.Boundary) (*problem, error) {
	p := &problem{user: user, boundary: b, segments: user.Segments(), times: slices.Clone(b.Times)}
	if b.OnRequest {
		p.times = []float64{user.T0, user.T1}
	}
	for k, t := range p.times {
		placed, ok := p.place(t)
		switch {
		case !ok:
			return nil, fault.New(fault.ErrInvalid, "a boundary condition is at t = %v, outside the span from %v to %v", t, user.T0, user.T1)
		case slices.Contains(p.times[:k], placed):
			return nil, fault.New(fault.ErrInvalid, "boundary conditions are at two times that only rounding parts, near t = %v; write them alike", t)
		}
		p.times[k] = placed
	}
	r := *user
	r.Model, r.Params, r.Y0 = b.Chain, slices.Concat(user.Params, p.times), p.extend(slices.Clone(user.Y0))
	if r.Jacobian == request.Damping { // the user made no choice
		r.Method = ""
	}
	r.Jacobian, r.Progress = request.Full, nil
	p.Runner, p.probe = pass.NewRunner(&r, 0, ""), newProbe(&r)
	return p, nil
}

// place moves a time to the end of a segment, if it lies in a gap or within rounding of an end.
// It reports whether the time is in the span.
func (p *problem) place(t float64) (float64, bool) {
	r := p.user
	slack := max(1e-12*r.Span(), 4e-15*math.Abs(t))
	for _, s := range p.segments {
		switch {
		case math.Abs(t-s.From) <= slack || r.Before(t, s.From):
			return s.From, math.Abs(t-r.T0) <= slack || r.Before(r.T0, t)
		case math.Abs(t-s.To) <= slack:
			return s.To, true
		case r.Before(t, s.To):
			return t, true
		}
	}
	return p.segments[len(p.segments)-1].To, math.Abs(t-r.T1) <= slack || r.Before(t, r.T1)
}

// extend appends the copies to the user's states.
func (p *problem) extend(y []float64) []float64 {
	for _, i := range p.boundary.Copies {
		y = append(y, y[i])
	}
	return y
}

// anchors returns the times that a grid must have in a segment, in order.
func (p *problem) anchors(s pilot.Segment) []float64 {
	within := slices.DeleteFunc(slices.Clone(p.times), func(t float64) bool { return !p.Before(s.From, t) || !p.Before(t, s.To) })
	return p.InOrder(within, []float64{s.From, s.To})
}

// kernelsFor returns the chain's model for a grid of that many steps. Where kernels would be compiled
// for this solve alone, loops serve until they have taken about as long as compiling would.
func (p *problem) kernelsFor(steps int) *abi.Model {
	const passes = 7 // over a grid, with its check
	m, all := p.Model, p.stepsTaken+passes*steps
	if !p.boundary.Once || kernelset.RepaysCompiling(m, p.ISA, all) || float64(steps)*float64(p.probe.StepCost()) >= shortWork {
		return m
	}
	if p.looped == nil {
		filter := *m.Full(abi.Scalar)
		filter.Kernels = map[string]abi.Kernel{layout.Linearise: filter.Kernel(layout.Linearise)}
		p.looped = &abi.Model{States: m.States, Params: m.Params, Order: m.Order, Sparsity: m.Sparsity, Full: func(set abi.ISA) *abi.Filter {
			if set != abi.Scalar {
				return nil
			}
			return &filter
		}}
	}
	return p.looped
}

// mostSteps is the most that a grid may have. The check takes two steps for each, and every point
// holds about twice the numbers of an initial value problem's.
func (p *problem) mostSteps() int { return min(p.MaxSteps, p.MemoryPoints()/8) }

func (p *problem) report(stage string, done float64) {
	if p.user.Progress != nil {
		p.user.Progress(stage, done)
	}
}
