package lanes

import (
	"context"
	"slices"
	"unsafe"

	"github.com/pnodegen/pnodegen/internal/ir/lane"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// vehicle has lanes, and runs the kernels on them.
type vehicle interface {
	seats() []seat
	// implicit reports whether it has that method.
	implicit() bool
	// run makes at least one attempt in each lane whose status is 0, and none after one that sets it.
	run(ctx context.Context, stiff bool) error
	Close() error
}

// idle is the status of a lane that holds no member.
const idle = -1

// seat is one lane's record, and the member in it.
type seat struct {
	numbers
	*rider
}

// numbers are those of one lane, among the others'.
type numbers struct {
	data   []float64
	stride int
}

func (s *numbers) get(offset int) float64        { return s.data[offset*s.stride] }
func (s *numbers) put(offset int, value float64) { s.data[offset*s.stride] = value }

// read fills values from an offset on, and returns them.
func (s *numbers) read(offset int, values []float64) []float64 {
	for i := range values {
		values[i] = s.get(offset + i)
	}
	return values
}

func (s *numbers) write(offset int, values []float64) {
	for i, v := range values {
		s.put(offset+i, v)
	}
}

// processor is the vector lanes of one thread.
type processor struct {
	lanes    int
	record   []float64
	leeway   []float64      // of each lane
	attempts [2][]boundCall // by the explicit and by the implicit method
}

type boundCall struct {
	abi.Call
	run  func(*abi.Call)
	look bool
}

func newProcessor(members *abi.Members, r *lane.Record, set abi.ISA) *processor {
	kernels := members.Kernels(set)
	if kernels == nil {
		kernels = members.Kernels(abi.Scalar)
	}
	room := 0
	for _, k := range kernels.Kernels {
		room = max(room, k.Scratch)
	}
	p, scratch := &processor{lanes: kernels.Lanes, record: aligned(r.Size * kernels.Lanes)}, aligned(room+1)
	p.leeway = p.record[r.Leeway*p.lanes:][:p.lanes]
	for method := range p.attempts {
		if method == 1 && kernels.Kernels[lane.Implicit].Run == nil {
			break
		}
		for _, c := range r.Attempt(method == 1) {
			call := boundCall{abi.Call{N: c.N, Scratch: &scratch[0]}, kernels.Kernels[c.Kernel].Run, c.Look}
			for b, buffer := range c.Buffers {
				call.Buf[b], call.Stride[b] = &p.record[buffer.Offset*p.lanes], buffer.Stride*p.lanes
			}
			p.attempts[method] = append(p.attempts[method], call)
		}
	}
	return p
}

// aligned returns n numbers that start on a cache line.
func aligned(n int) []float64 {
	const line = 64
	space := make([]float64, n+line/8)
	return space[-uintptr(unsafe.Pointer(&space[0]))%line/8:][:n]
}

func (p *processor) seats() []seat {
	seats := make([]seat, p.lanes)
	for k := range seats {
		seats[k] = seat{numbers: numbers{p.record[k:], p.lanes}}
	}
	return seats
}

func (p *processor) Close() error { return nil }

func (p *processor) implicit() bool { return p.attempts[1] != nil }

// run makes one attempt. An idle lane makes it too, and nobody looks.
func (p *processor) run(_ context.Context, stiff bool) error {
	calls := p.attempts[0]
	if stiff {
		calls = p.attempts[1]
	}
	for k := range calls {
		if c := &calls[k]; !c.look || slices.ContainsFunc(p.leeway, func(left float64) bool { return !(left > 0) }) {
			c.run(&c.Call)
		}
	}
	return nil
}
