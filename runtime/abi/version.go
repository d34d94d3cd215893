package abi

// The versions of generated code that this runtime can run. A generated package compares
// its own with them as it compiles.
//
// Raise Version when generated code starts to need something new, and OldestVersion when
// older packages would no longer run correctly, as when a kernel's buffers change.
const (
	Version       = 3
	OldestVersion = 1
)

// callV1 is a Call as version 1 laid it out.
type callV1 struct {
	buf     [6]*float64
	stride  [6]int
	n       int
	scratch *float64
}

// Kernel returns the kernel of that name, fit to take today's Call, or else the zero Kernel.
func (f *Filter) Kernel(name string) Kernel {
	k := f.Kernels[name]
	// Scalar kernels of version 1 are Go, which finds the fields by name.
	if run := k.Run; run != nil && f.Version < 2 && f.Lanes > 1 {
		k.Run = func(c *Call) {
			c.old = callV1{[6]*float64(c.Buf[:]), [6]int(c.Stride[:]), c.N, c.Scratch}
			run(c)
		}
	}
	return k
}
