package lanes

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
	"github.com/pnodegen/pnodegen/internal/ir/lane"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// Task is what all members share. Its fields mean what they do in a request.Request.
type Task struct {
	Model      *abi.Model
	T0, T1     float64
	Rows       []float64 // their times, in any order
	RTol, ATol float64
	BestEffort bool
	Sketch     bool // as in an ensemble.Job
	MaxSteps   int
	ISA        abi.ISA
	GPU        int // which one, or -1
	Count      int // of the members, if they are few
}

// Member is one solve.
type Member struct {
	Params, Y0 []float64
	// Mean and Std have a row for each time of Rows and, if the model has events, one for a stop.
	Mean, Std []float64

	// Vouched is set if the rest holds the answer.
	Vouched bool
	// End is T1, or the time of a stop. The rows from that time on are then not written.
	End        float64
	Steps      int
	ErrorRatio float64
	Warnings   []string
}

// Engine solves members. Each goroutine needs its own.
type Engine struct {
	Task
	*lane.Record
	vehicle   vehicle
	direction float64
	order     []int      // the indices of Rows, as the solve meets them
	times     []float64  // and their times
	timetable *timetable // of the last member

	riders []rider
	queues [2][]*rider // that wait for the explicit and for the implicit method
	seats  []seat

	// The model's scalar kernels read params.
	params                         []float64
	field, branches, guards, poles *kernelset.Evaluator
	y, f, other                    []float64
	out                            []float64
	marks                          []bool
}

// New returns nil if lanes cannot carry the task's members. An error is the GPU's.
func New(task Task) (*Engine, error) {
	m := task.Model
	if m.Members == nil || m.Members.Version != lane.Version || task.T0 == task.T1 || task.GPU >= 0 && (m.Members.CUDA == nil || m.Members.CUDA() == "") {
		return nil, nil
	}
	d, params := len(m.States), m.Params
	if m.Inputs != nil {
		params += abi.InputSlots * len(m.Inputs.List)
	}
	e := &Engine{Task: task, Record: lane.New(d, params, m.PoleCount, m.StateSwitches), direction: math.Copysign(1, task.T1-task.T0)}

	e.order = make([]int, len(task.Rows))
	for n := range e.order {
		e.order[n] = n
	}
	slices.SortStableFunc(e.order, func(a, b int) int { return cmp.Compare(task.Rows[a]*e.direction, task.Rows[b]*e.direction) })
	for _, n := range e.order {
		e.times = append(e.times, task.Rows[n])
	}

	e.params, e.y, e.f, e.other, e.marks = make([]float64, params), make([]float64, 2*d+1), make([]float64, d), make([]float64, d), make([]bool, d)
	e.out = make([]float64, max(m.TimeSwitches+2*m.StateSwitches, 2*(2*m.PoleCount+d)))
	evaluator := func(k abi.Kernel) *kernelset.Evaluator { return kernelset.NewEvaluator(k, e.params) }
	e.field, e.branches, e.guards, e.poles = evaluator(m.Field), evaluator(m.Branches), evaluator(m.Guards), evaluator(m.Poles)

	if task.GPU < 0 {
		e.vehicle = newProcessor(m.Members, e.Record, task.ISA)
	} else if err := e.openDevice(); err != nil {
		return nil, err
	}
	e.seats = e.vehicle.seats()
	return e, nil
}

// Close frees what the engine holds on a GPU.
func (e *Engine) Close() error { return e.vehicle.Close() }

// Lanes is how many members ride at a time.
func (e *Engine) Lanes() int { return len(e.seats) }

// Solve solves the members that it can vouch for. An error is the context's or the GPU's.
func (e *Engine) Solve(ctx context.Context, members []Member) error {
	e.riders = slices.Grow(e.riders[:0], len(members))[:len(members)]
	e.queues[0], e.queues[1] = e.queues[0][:0], e.queues[1][:0]
	for k := range members {
		r := &e.riders[k]
		*r = rider{Member: &members[k], parked: r.parked[:0], rung: firstRung(&e.Task)}
		e.queues[0] = append(e.queues[0], r)
	}
	for method := 0; len(e.queues[0])+len(e.queues[1]) > 0; method = 1 - method {
		if err := e.ride(ctx, method); err != nil {
			return err
		}
	}
	return nil
}

// ride runs one method until no member waits for it.
func (e *Engine) ride(ctx context.Context, method int) error {
	waiting := e.queues[method]
	e.queues[method] = waiting[:0] // only the other queue grows meanwhile
	refill := func(s *seat) bool {
		for len(waiting) > 0 {
			if s.rider, waiting = waiting[0], waiting[1:]; e.board(ctx, s) {
				return true
			}
		}
		s.rider = nil
		s.put(e.Status, idle)
		s.put(e.Leeway, math.Inf(1))
		s.put(e.Longest, 1) // or a lane that never had a member would lose that
		return false
	}
	busy := 0
	for k := range e.seats {
		if refill(&e.seats[k]) {
			busy++
		}
	}
	for round := 0; busy > 0; round++ {
		if round%256 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if err := e.vehicle.run(ctx, method == 1); err != nil {
			return err
		}
		for k := range e.seats {
			if s := &e.seats[k]; s.rider != nil && s.get(e.Status) != 0 && !e.serve(ctx, s) && !refill(s) {
				busy--
			}
		}
	}
	return ctx.Err()
}

// serve does what a lane has stopped for, and reports whether its member rides on in it.
func (e *Engine) serve(ctx context.Context, s *seat) bool {
	status := int(s.get(e.Status))
	s.put(e.Status, 0)
	copy(e.params, s.params)
	next := onward
	switch {
	case status&lane.Parted != 0:
		next = e.parted(s)
	case status&lane.Near != 0:
		next = e.approach(s)
	case status&lane.Barred != 0:
		e.inspect(s)
	}
	if next == onward && status&lane.Arrived != 0 {
		next = e.arrive(s)
	}
	if next == onward && status&lane.Stuck != 0 {
		next = e.stuck(s)
	}
	if next == onward && status&lane.Unfit != 0 {
		next = e.changeMethod(s)
	}
	switch {
	case next != again:
		return next == onward
	case !s.stiff:
		return e.start(ctx, s)
	}
	s.stiff, s.parked, e.queues[0] = false, s.parked[:0], append(e.queues[0], s.rider)
	return false
}

// before reports whether the solve meets time a before time b.
func (e *Engine) before(a, b float64) bool { return a*e.direction < b*e.direction }
