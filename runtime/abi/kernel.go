package abi

import "unsafe"

// MaxBuffers is the most buffers that a kernel takes.
const MaxBuffers = 8

// Call holds the arguments of a kernel. Assembly reads it by offset: keep the layout.
//
// A kernel of W lanes finds number k of lane l at index k*W+l of a buffer. It runs N
// times, in order, moving each buffer by its stride in between, and leaves Call unchanged.
// A stride of 0 carries state from one run to the next. Buffers need no alignment,
// but one that is written must not overlap another.
type Call struct {
	old callV1 // first, where assembly of version 1 looks

	Buf     [MaxBuffers]*float64
	Stride  [MaxBuffers]int // in numbers; may be negative
	N       int             // at least 1
	Scratch *float64        // Kernel.Scratch numbers, fastest when aligned to 64 bytes
}

// At returns buffer b as run i sees it.
func (c *Call) At(b, i int) unsafe.Pointer {
	return unsafe.Add(unsafe.Pointer(c.Buf[b]), 8*i*c.Stride[b])
}

// Kernel is compiled straight-line code. The zero Kernel means that there is none.
type Kernel struct {
	Run     func(*Call)
	Scratch int
}

// Filter holds the kernels of one instruction set, by the names that package kernels gives
// them, so a new kind of kernel needs only a new name. The runtime makes up for a missing one:
// a vector kernel by the scalar one, lane by lane, and a scalar one by loops. Only the scalar
// "linearise" of Model.Full must be there.
type Filter struct {
	Version int // of the code that generated it; version 1 leaves it 0
	Lanes   int
	Kernels map[string]Kernel
	Factors []Factor // beyond the ODE's exact residual; read from the scalar Model.Full
	Cost    int      // the multiply-adds of a step, if the kernels leave out states that never change; else 0
}

// Factor is something that is said of each grid point.
type Factor struct {
	Kind     string  // as package kernels names it
	Sparsity [][]int // for each row of its function, the states that it depends on
	// Rows and Given size a kind that has no function, and is given its rows whole.
	Rows, Given int
}
