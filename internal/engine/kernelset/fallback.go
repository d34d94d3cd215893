package kernelset

import (
	"sync"
	"unsafe"

	"github.com/pnodegen/pnodegen/internal/backend/loops"
	"github.com/pnodegen/pnodegen/internal/base/memory"
	"github.com/pnodegen/pnodegen/internal/ir/layout"
	"github.com/pnodegen/pnodegen/internal/ir/matrix"
	"github.com/pnodegen/pnodegen/kernels"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// byLoops runs a kernel that is not worth unrolling. It is traced when first used.
func byLoops(name string, shape *layout.Shape, set abi.ISA) abi.Kernel {
	routine := sync.OnceValue(func() *loops.Routine { return loops.Compile(kernels.Trace(name, shape), set) })
	return abi.Kernel{Run: func(c *abi.Call) {
		p := routine()
		var work []float64
		defer memory.Borrow(memory.Part{Slice: &work, N: p.Work}).Return()
		var buffers [abi.MaxBuffers][]float64
		for i := range c.N {
			for b, buffer := range p.Buffers {
				buffers[b] = unsafe.Slice((*float64)(c.At(b, i)), buffer.Size)
			}
			p.Run(work, buffers[:])
		}
	}}
}

// bufferSize is the size of one of a kernel's buffers, and whether the kernel writes to it.
type bufferSize struct {
	size    int
	written bool
}

func bufferSizes(name string, shape *layout.Shape, params int) func() []bufferSize {
	return sync.OnceValue(func() []bufferSize {
		if name == layout.Linearise {
			return []bufferSize{{shape.Point.Size, true}, {params, false}}
		}
		p := kernels.Trace(name, shape)
		sizes := make([]bufferSize, len(p.Buffers))
		for b, buffer := range p.Buffers {
			sizes[b].size = buffer.Size
		}
		for _, op := range p.Ops {
			if op.Kind == matrix.Store {
				sizes[op.Buffer].written = true
			}
		}
		return sizes
	})
}

// byLane runs a scalar kernel on each lane in turn.
func byLane(scalar abi.Kernel, lanes int, sizes func() []bufferSize) abi.Kernel {
	type state struct {
		caller Caller
		args   []Arg
	}
	states := sync.Pool{New: func() any {
		s := &state{caller: NewCaller(scalar.Scratch)}
		for _, b := range sizes() {
			s.args = append(s.args, Arg{Data: make([]float64, b.size+1)[:b.size]})
		}
		return s
	}}
	return abi.Kernel{Run: func(c *abi.Call) {
		s, buffers := states.Get().(*state), sizes()
		defer states.Put(s)
		for i := range c.N {
			wide := func(b int) []float64 { return unsafe.Slice((*float64)(c.At(b, i)), buffers[b].size*lanes) }
			for lane := range lanes {
				for b := range buffers {
					Get(s.args[b].Data, wide(b), lane, lanes)
				}
				s.caller.Run(scalar, 1, s.args...)
				for b := range buffers {
					if buffers[b].written {
						Put(wide(b), lane, lanes, s.args[b].Data)
					}
				}
			}
		}
	}}
}

// dropLast runs a scalar kernel with its last buffer, an output that nobody wants, in scratch.
func dropLast(kernel abi.Kernel, last, size int) abi.Kernel {
	return abi.Kernel{Scratch: kernel.Scratch + size, Run: func(c *abi.Call) {
		c.Buf[last], c.Stride[last] = &unsafe.Slice(c.Scratch, kernel.Scratch+size)[kernel.Scratch], 0
		kernel.Run(c)
	}}
}
