//go:build cuda

package driver

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"unsafe"

	"gorgonia.org/cu"
)

// block is the number of threads in a block. It fits any device at 255 registers a thread,
// and is small so that a short grid still spreads over many multiprocessors.
const block = 64

// Pointer is the address of a number on the device.
type Pointer uint64

// Plus returns the address that many numbers on.
func (p Pointer) Plus(numbers int) Pointer { return p + Pointer(8*numbers) }

// Session owns one solve's memory on the device. It is for one goroutine at a time.
type Session struct {
	module *Module
	blocks []cu.DevicePtr
	bytes  int64 // asked for so far
}

// NewSession returns a session that holds nothing yet.
func (m *Module) NewSession() *Session { return &Session{module: m} }

// Do gives use a queue, and returns its first failure. The queue stops if ctx ends.
func (s *Session) Do(ctx context.Context, use func(*Queue)) error {
	return s.module.within(func() error {
		q := &Queue{session: s, ctx: ctx}
		use(q)
		return q.err
	})
}

// Close waits for the kernels that are still running, and frees all the memory.
func (s *Session) Close() error {
	blocks := s.blocks
	s.blocks = nil
	return s.module.cleanUp(func() error {
		err := explain("waiting for the GPU", twice(cu.Synchronize))
		for _, block := range blocks {
			err = cmp.Or(err, explain("freeing memory on the GPU", twice(func() error { return cu.MemFree(block) })))
		}
		return err
	})
}

// Queue runs copies and kernels in order, on the default stream. After a failure it does nothing.
type Queue struct {
	session *Session
	ctx     context.Context
	err     error
}

func (q *Queue) ready() bool {
	if q.err == nil {
		q.err = q.ctx.Err()
	}
	return q.err == nil
}

// Allocate returns room for that many numbers, which lasts until the session closes.
func (q *Queue) Allocate(numbers int) Pointer {
	if numbers == 0 || !q.ready() {
		return 0
	}
	s, bytes := q.session, 8*int64(numbers)
	memory, err := cu.MemAlloc(bytes)
	if s.bytes += bytes; err != nil {
		q.err = explain(fmt.Sprintf("allocating %d MiB or more on the GPU", (s.bytes-1)>>20+1), err)
		return 0
	}
	s.blocks = append(s.blocks, memory)
	return Pointer(memory)
}

// Upload copies numbers to the device.
func (q *Queue) Upload(to Pointer, from []float64) {
	if len(from) > 0 && q.ready() {
		q.err = explain("copying to the GPU", cu.MemcpyHtoD(cu.DevicePtr(to), unsafe.Pointer(&from[0]), 8*int64(len(from))))
	}
}

// Download waits for the kernels, and copies numbers from the device.
func (q *Queue) Download(to []float64, from Pointer) {
	if len(to) > 0 && q.ready() {
		q.err = explain("waiting for the GPU's results", cu.MemcpyDtoH(unsafe.Pointer(&to[0]), cu.DevicePtr(from), 8*int64(len(to))))
	}
}

// Launch starts at least that many threads of an entry point. Package cu copies 8 bytes for
// each argument, so each must be a Pointer, an int or a float64.
func (q *Queue) Launch(entry string, threads int, args ...any) {
	if !q.ready() {
		return
	}
	words, addresses := make([]uint64, len(args)), make([]unsafe.Pointer, len(args))
	for k, arg := range args {
		switch v := arg.(type) {
		case int:
			words[k] = uint64(v)
		case float64:
			words[k] = math.Float64bits(v)
		default:
			words[k] = uint64(arg.(Pointer))
		}
		addresses[k] = unsafe.Pointer(&words[k])
	}
	err := q.session.module.functions[entry].Launch((threads+block-1)/block, 1, 1, block, 1, 1, 0, cu.Stream{}, addresses)
	q.err = explain("launching the kernel "+entry, err)
}
