package abi

// Members holds the kernels that carry the members of a sweep in lanes.
type Members struct {
	// Version is that of their record. The runtime solves each member alone if it is not its own.
	Version int
	// Timing lists the parameters on which the switches and bumps in time, and the arguments of tables, depend.
	Timing []int
	// Kernels returns those of an instruction set. It may return nil for any set but Scalar.
	Kernels func(ISA) *Filter
	// CUDA returns their CUDA C. It is nil in a package generated without it, and returns "" for
	// a model that is too large.
	CUDA func() string
}
