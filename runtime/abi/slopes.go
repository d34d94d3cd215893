package abi

// Slopes holds the model's functions with their derivatives, which a fit needs.
type Slopes struct {
	Field, Outputs, Initial Function
	// Surfaces has a number for each switch, which is zero on it.
	Surfaces Function
	// Constraints has the equations that determine the algebraic states.
	Constraints Function
	Resets      []Function // one for each of the events' rules
	// Chain compiles the filter for a chain of so many states, whose factors are given their rows.
	// If it is nil, that filter runs as loops.
	Chain func(states int, factors []Factor) *Model
}

// Function is a kernel with the buffers (t, y, params, out). It writes a value for each row of
// Sparsity, and then the slopes that those rows list. Columns count the states, then the
// parameters, and then the time. Only Surfaces and Resets have a slope by the time.
type Function struct {
	Kernel   Kernel
	Sparsity [][]int
}
