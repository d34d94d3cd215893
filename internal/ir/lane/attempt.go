package lane

// The kernels. Explicit and Implicit have the buffers (from, to, rules): two slots and the start of
// the record. The others have the whole record.
const (
	Aim      = "aim"
	Explicit = "explicit"
	Implicit = "implicit"
	Cayley   = "cayley"
	Square   = "square"
	Growing  = "growing"
	Judge    = "judge"
)

// Kernels lists them. Every member needs the first Basic, and only a stiff one the rest.
var Kernels = []string{Aim, Explicit, Judge, Implicit, Cayley, Square, Growing}

// Basic is how many of Kernels make the explicit method.
const Basic = 3

// squarings of the Cayley transform, two in a run, show a mode that grows by a part in 10,000.
const squarings = 20

// Call runs a kernel N times.
type Call struct {
	Kernel  string
	N       int
	Buffers []Buffer
	// Look marks a call that changes nothing for a lane that has Leeway.
	Look bool
}

// Buffer is a place in the record, and how far that moves from run to run.
type Buffer struct{ Offset, Stride int }

// Attempt returns the calls that try one step, by the implicit method if stiff is set.
func (r *Record) Attempt(stiff bool) []Call {
	whole := []Buffer{{}}
	step := Call{Kernel: Explicit, N: Runs, Buffers: []Buffer{{r.At(Pilot), r.Slot.Size}, {r.At(Pilot + Shift), r.Slot.Size}, {}}}
	if stiff {
		step.Kernel = Implicit
	}
	calls := []Call{{Aim, 1, whole, false}, step}
	if stiff && r.Watched() {
		calls = append(calls, Call{Cayley, 1, whole, true}, Call{Square, squarings / 2, whole, true}, Call{Growing, 1, whole, true})
	}
	return append(calls, Call{Judge, 1, whole, false})
}
