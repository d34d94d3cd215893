package native

import "github.com/pnodegen/pnodegen/runtime/abi"

// Arch is the back end for one GOARCH.
type Arch struct {
	Name     string
	Machines []*Machine // slowest first, from abi.Scalar

	// Encode returns a routine's constants and machine code, and where in them the code starts.
	// The image runs at any multiple of 64, and uses no stack.
	Encode func(r *Routine, mem *Arena) (image []byte, entry int)
	// Assembly returns the body of a Go assembly file that defines, for each routine,
	// func name(c *abi.Call). The caller adds a header and a build constraint.
	Assembly func(routines map[string]*Routine) []byte
}

// Machine returns the description of an instruction set, or nil if it is another architecture's.
func (a *Arch) Machine(set abi.ISA) *Machine {
	for _, m := range a.Machines {
		if m.ISA == set {
			return m
		}
	}
	return nil
}

// Machine is all that the passes know of an instruction set.
type Machine struct {
	ISA       abi.ISA
	Registers Registers
	Masks     Registers // for the results of Compare; none if those are numbers like any other

	Extras Ops // the optional operations that it has
	// SpreadsNaN says that Min and Max are NaN if either operand is, and order the two zeros.
	SpreadsNaN bool
	// Reads holds the operations that can take their last operand straight from memory, and
	// ReadsPool those that can from the constants. A fused or commuting one can take any one.
	Reads, ReadsPool Ops
	// Overwrites has, for an operation whose result must take the register of an operand,
	// the bit 1<<k for each operand k that will do.
	Overwrites [NumOps]uint8

	Issue  int   // operations that each kind of unit starts in a cycle
	Window int32 // how far ahead the scheduler looks: further hides more latency, and spills more
}

var widths = [...]int{abi.Scalar: 1, abi.AVX2: 4, abi.AVX512: 8, abi.NEON: 2}

// Width is the count of numbers in a register.
func (m *Machine) Width() int { return widths[m.ISA] }

// Lanes returns the fastest number of lanes for a filter of so many states at that order.
func Lanes(set abi.ISA, states, order int) int {
	if set != abi.Scalar && states == 1 && order <= 3 {
		return 2 * widths[set] // one group would wait for its own results
	}
	return widths[set]
}

// MemberLanes returns the fastest number of lanes for the members of a sweep with so many states.
func MemberLanes(set abi.ISA, states int) int {
	if set != abi.Scalar && states <= 4 {
		return 2 * widths[set]
	}
	return widths[set]
}

func (m *Machine) reads(op Op, from Cell) bool {
	return m.Reads.Has(op) || from.Space() == Pool && m.ReadsPool.Has(op)
}
