package memory

import (
	"sync"
	"syscall"
	"unsafe"
)

// stackSize is what the runtime gives a goroutine that holds a frame, and a copy of it.
const stackSize = 32 << 20

type frame [stackSize / 3]byte

var (
	absent  *frame // always nil
	filler  []byte
	advised sync.Once
)

// HugeHeap asks for huge pages under the next 32 MB of the heap. A brief process touches each page
// once, and the faults of small ones can take a third of its time. It is only a hint: if the runtime or
// the kernel behaves otherwise, just the gain is lost.
//
// Advice holds only for memory that is mapped, and the runtime maps its heap as it grows. A stack is
// the one way to make it grow and get the pages back, untouched, without a collection.
func HugeHeap() { advised.Do(adviseHeap) }

func adviseHeap() {
	done := make(chan struct{})
	go func() {
		adviseStack(skipToHugePage())
		close(done)
	}()
	<-done
}

// skipToHugePage uses up the huge page in which the heap ends, since that has small ones already.
func skipToHugePage() (next uintptr) {
	filler = make([]byte, 40<<10) // large enough to come from the heap's end
	end := uintptr(unsafe.Pointer(&filler[0])) + uintptr(len(filler))
	filler = make([]byte, -end%hugePage)
	filler = nil
	return end + -end%hugePage
}

//go:noinline
func adviseStack(start uintptr) {
	if absent != nil {
		take(*absent) // this makes room for the argument
	}
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, start, stackSize, syscall.MADV_HUGEPAGE)
}

//go:noinline
func take(frame) {}
