package abi

import "sync"

// Model is everything the runtime needs to know of a compiled ODE.
type Model struct {
	States   []string
	Aux      []string
	Params   int // how many there are
	Order    int
	Sparsity [][]int // for each row of the Jacobian, its columns that can be non-zero

	// Kernels of one lane, each with the buffers (t, y, params, out).
	Field    Kernel // out: f
	Diagonal Kernel // out: f, then the diagonal of the Jacobian
	Taylor   Kernel // out: y^(k)/k! for k from 2 to Order, state by state within each k; t[1] is the direction, ±1
	Outputs  Kernel // out: the auxiliary outputs
	// AnyOutputs lets those be infinite or not a number.
	AnyOutputs bool
	// Scale is the unit in which the absolute tolerance counts. 0 means 1.
	Scale float64

	// Stage, which may be missing, takes a stage of an explicit Runge-Kutta step. Its buffers are
	// (t, y, params, f, h, weights, slopes, out). With R for StageReach and k for slopes[i*Stages:],
	// it evaluates the field where state i is y[i] + h*(weights[R]*f[i] + weights[:R]·k[:R]). It
	// writes that point and then the field to out, and the field less f[i] to k[R].
	Stage Kernel

	// Batch, which may be missing, is Field in BatchLanes lanes.
	Batch Kernel
	// Jacobian, which may be missing, writes its entries in the pattern that Coupling returns. Its
	// buffers are (t, y, params, out). An intermediate that many states share, such as a mean, would
	// make the Jacobian dense. So it has a row and a column of its own, after the states' and those
	// of any other that it depends on. That row holds its slopes, and last -1 on the diagonal.
	Jacobian Kernel
	Coupling func() [][]int

	// Branches writes which way each switch in the field goes: first TimeSwitches numbers
	// for those that depend on t alone, then StateSwitches for the others. The field is
	// smooth where these stay the same. Its buffers are (t, y, params, out).
	Branches Kernel
	// MaySwitch writes 0 only if no switch on t alone can change between the times span[0]
	// and span[1], which ascend; 0.5 if none does but one comes within rounding of it; and
	// 1 or more otherwise. Its buffers are (span, params, out).
	MaySwitch                   Kernel
	TimeSwitches, StateSwitches int

	// Guards writes, for each of the first GuardCount switches on the state, a number that is zero
	// on the switch, and then how each of those changes along a direction. Its buffers are (t, y,
	// params, out), where y is followed by the direction: in the states, and then in time.
	Guards     Kernel
	GuardCount int
	// Events is nil if the model has none.
	Events *Events

	// Bumps and MayBump are like Branches and MaySwitch, for BumpCount conditions on t alone.
	// These hold where a smooth input such as exp(-1e6*(t-5)^2) is under way.
	Bumps, MayBump Kernel
	BumpCount      int

	// Poles writes the PoleCount denominators that depend on a state and may vanish, then their
	// numerators, then for each state how far it can move before one of them vanishes. Its
	// buffers are (t, y, params, out).
	Poles     Kernel
	PoleCount int

	// Inputs is nil in a model without tables and delays.
	Inputs *Inputs
	// Algebra is nil if the model has no algebraic equation.
	Algebra *Algebra
	// Boundary is nil unless the model has boundary conditions.
	Boundary *Boundary

	// Members is nil if lanes cannot carry the members of a sweep.
	Members *Members
	// Slopes is nil unless the model was compiled to be fitted.
	Slopes *Slopes

	// AtOrder returns the same model at another order. It is nil if the order is fixed.
	AtOrder func(order int) *Model
	// Interpreted is set if kernels are compiled when they first run. It returns why they run in
	// an interpreter, or nil if they are machine code.
	Interpreted func() error
	// Once says that such kernels serve a single solve, which must then repay compiling them.
	Once bool

	// Full returns the filter for the whole Jacobian on an instruction set, and Single the
	// one for a lone state. Either may return nil for any set but Scalar.
	Full, Single func(ISA) *Filter

	// CUDA returns the model's CUDA C. It is nil in a package generated without it.
	CUDA func() (string, error)

	// Cache is where the runtime keeps what it derives from the model.
	Cache sync.Map
}
