package ensemble

import (
	"cmp"
	"context"
	"math"
	"strconv"
	"strings"

	"github.com/pnodegen/pnodegen/internal/backend/isa"
	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
	"github.com/pnodegen/pnodegen/internal/solver/inputs"
	"github.com/pnodegen/pnodegen/internal/solver/lanes"
	"github.com/pnodegen/pnodegen/runtime"
)

// solver solves batches on one thread.
type solver struct {
	job     *Job
	alone   *Job          // for a member that needs a solve of its own
	engine  *lanes.Engine // nil if every member needs a solve of its own
	members []lanes.Member
	params  []float64 // that outputs reads
	outputs *kernelset.Evaluator
}

func newSolver(job *Job) (s *solver, err error) {
	p, o := job.Problem, job.Options
	s = &solver{job: job, alone: job, params: make([]float64, len(p.Params))}
	// The lanes have one way to solve, so they take no member for which another is asked.
	if o.Steps > 0 || o.Grid != nil || o.Control == runtime.Local || o.Method != "" || o.Jacobian != "" && o.Jacobian != runtime.DampingEK1 ||
		p.Model.Boundary != nil && (o.Boundary || !p.Model.Boundary.OnRequest) {
		return s, nil
	}
	task := lanes.Task{
		Model: p.Model, T0: p.T0, T1: p.T1, Rows: o.At, ISA: isa.Best(), BestEffort: o.Control == runtime.BestEffort,
		RTol: cmp.Or(o.RTol, runtime.DefaultRTol), ATol: cmp.Or(o.ATol, runtime.DefaultATol) * cmp.Or(p.Model.Scale, 1),
		MaxSteps: cmp.Or(o.MaxSteps, math.MaxInt32), GPU: -1, Count: int(min(job.Count, math.MaxInt32)),
	}
	task.Sketch = job.Sketch
	for _, set := range isa.All() {
		if set.String() == string(o.Vector) {
			task.ISA = set
		}
	}
	if name, number, _ := strings.Cut(string(o.Device), ":"); name == string(runtime.CUDA) {
		task.GPU, _ = strconv.Atoi(number) // Check has seen to it
	}
	if s.engine, err = lanes.New(task); s.engine != nil && task.GPU >= 0 {
		// The few members that are left would keep a GPU far from full.
		s.alone = new(*job)
		s.alone.Options.Device, s.alone.Options.Jacobian = runtime.CPU, runtime.DampingEK1
	}
	s.outputs = kernelset.NewEvaluator(p.Model.Outputs, s.params)
	return s, err
}

func (s *solver) close() error {
	if s.engine == nil {
		return nil
	}
	return s.engine.Close()
}

// lanes is how many members it takes to keep the solver busy.
func (s *solver) lanes() int {
	if s.engine == nil {
		return 1
	}
	return s.engine.Lanes()
}

// solve gives each member of the batch its rows. An error is about the whole job.
func (s *solver) solve(ctx context.Context, b *Batch) error {
	if s.engine != nil {
		s.members = resize(s.members, len(b.Members))
		for k := range s.members {
			s.members[k] = lanes.Member{Params: b.Params(k), Y0: b.Y0(k), Mean: part(b.mean, k, b.room*b.states), Std: part(b.std, k, b.room*b.states)}
		}
		if err := s.engine.Solve(ctx, s.members); err != nil {
			return err
		}
	}
	for k := range b.Members {
		if s.engine == nil || !s.members[k].Vouched || !s.alight(ctx, b, k) {
			solveAlone(ctx, s.alone, b, k)
		}
	}
	return ctx.Err()
}

// alight completes a member that rode in the lanes. It reports false if an auxiliary output is not finite.
func (s *solver) alight(ctx context.Context, b *Batch, k int) bool {
	m, p, at, d := &s.members[k], &s.job.Problem, s.job.Options.At, b.states
	times := append(part(b.times, k, b.room)[:0], at...)
	if m.End != p.T1 {
		times = append(times, m.End)
		kept := 0
		for n, t := range times {
			if n == len(at) || (m.End-t)*(p.T1-p.T0) > 0 {
				copy(m.Mean[kept*d:][:d], m.Mean[n*d:])
				copy(m.Std[kept*d:][:d], m.Std[n*d:])
				times[kept], kept = t, kept+1
			}
		}
		times = times[:kept]
	}
	b.Members[k] = Outcome{Rows: len(times), Steps: m.Steps, ErrorRatio: m.ErrorRatio, Warnings: m.Warnings, InLanes: true}
	if b.outputs == 0 {
		return true
	}
	copy(s.params, m.Params)
	aux, outputs := b.Aux(k), s.outputs
	if p.Model.Inputs != nil {
		source, err := inputs.New(ctx, p.Model, m.Params, m.Y0, p.T0, p.T1)
		if err != nil {
			return false
		}
		outputs = kernelset.NewEvaluator(source.Model().Outputs, m.Params)
	}
	for n, t := range times {
		outputs.At(t, m.Mean[n*d:], aux[n*b.outputs:])
	}
	return p.Model.AnyOutputs || fault.FirstNotFinite(aux) < 0
}
