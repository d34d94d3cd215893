// Package pass sets up tracks and engines for a request, and runs the passes that every strategy needs.
package pass

import (
	"cmp"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/engine/chain"
	"github.com/pnodegen/pnodegen/internal/engine/cpu"
	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
	"github.com/pnodegen/pnodegen/internal/solver/events"
	"github.com/pnodegen/pnodegen/internal/solver/request"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// DenseStates is the most states for which a strategy that has no pilot to lean on picks the full Jacobian.
const DenseStates = 64

// Runner runs the passes of one solve, and keeps its summary.
type Runner struct {
	*request.Request
	Summary request.Summary
	OneLane bool // as in cpu.Settings
	machine *events.Machine
}

// NewRunner settles the method and the Jacobian. The full Jacobian costs the cube of the number
// of states, so past fullStates a request that leaves the choice open gets the other one.
func NewRunner(r *request.Request, fullStates int, other string) *Runner {
	s := request.Summary{Jacobian: cmp.Or(r.Jacobian, request.Full), Order: r.Model.Order, Windows: 1}
	if r.Jacobian == "" && r.D() > fullStates {
		switch r.Method {
		case "":
			s.Jacobian = other
		case request.EKS:
			s.Jacobian = request.Diagonal
		}
	}
	switch s.Jacobian {
	case request.Full:
		s.Method = cmp.Or(r.Method, request.ParaIEKS)
	case request.Damping:
		s.Method = request.IEKS
	default:
		s.Method = request.EKS
	}
	return &Runner{Request: r, Summary: s}
}

// NewTrack returns a track on the grid, without its arrays.
func (r *Runner) NewTrack(grid chain.Grid) (*chain.Track, error) {
	t := &chain.Track{Grid: grid, Model: r.Model, Params: r.Params, D: r.D(), Filters: r.D()}
	switch r.Summary.Jacobian {
	case request.Diagonal:
		t.Jacobian = chain.Diagonal
	case request.Damping:
		t.Jacobian = chain.Damping
	case request.Zero:
		t.Jacobian = chain.Zero
	default:
		// A sweep holds some dozens of smoothing elements at the least.
		if m := float64(r.D() * r.Model.Order); 200*8*m*m > float64(max(r.MaxMemory, 64<<20)) {
			return nil, fault.New(fault.ErrMemoryLimit, "the full Jacobian of %d states does not fit in %d MiB; use %v",
				r.D(), r.MaxMemory>>20, fault.Option{Name: "Jacobian", Value: request.Diagonal, Words: "the diagonal one"})
		}
		t.Shape, t.Filters = kernelset.Full(r.Model, abi.Scalar).Shape, 1
		return t, nil
	}
	t.Shape = kernelset.Single(r.Model, abi.Scalar).Shape
	return t, nil
}

// NoiseWidth is how many numbers the prior's noise has on a step that the solver chooses.
// Without a Jacobian one serves all states, which then share their covariances.
func (r *Runner) NoiseWidth() int {
	if r.Summary.Jacobian == request.Zero {
		return 1
	}
	return r.D()
}

// Settings says what the engines on the CPU may use.
func (r *Runner) Settings() cpu.Settings {
	return cpu.Settings{ISA: r.ISA, Threads: r.Threads, OneLane: r.OneLane, Progress: r.Stage("smoothing")}
}

// Sequential returns the engine that the extended filter needs.
func (r *Runner) Sequential(t *chain.Track, steps int) *cpu.Sequential {
	return cpu.NewSequential(t, r.Settings(), steps)
}

// WithEngine calls use with the method's engine, and closes it.
func (r *Runner) WithEngine(t *chain.Track, use func(chain.Engine) error) (err error) {
	var e chain.Engine
	switch {
	case r.GPU >= 0:
		if e, err = openGPU(t, r.GPU); err != nil {
			return err
		}
	case r.Summary.Method == request.ParaIEKS:
		e = cpu.NewScan(t, r.Settings())
	default:
		e = r.Sequential(t, t.Steps())
	}
	defer func() {
		if host, ok := e.(interface{ ISA() abi.ISA }); ok {
			r.Summary.ISA = max(r.Summary.ISA, host.ISA())
		}
		err = cmp.Or(err, e.Close())
	}()
	return use(e)
}
