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

// Kernels lists those that every member needs, and StiffKernels those that only a stiff one does.
var (
	Kernels      = []string{Aim, Explicit, Judge}
	StiffKernels = []string{Implicit, Cayley, Square, Growing}
)

// squarings of the Cayley transform, two in a run, show a mode that grows by a part in 10,000.
const squarings = 20

// Call runs a kernel N times.
type Call struct {
	Kernel  string
	N       int
	Buffers []Buffer
}

// Buffer is a place in the record, and how far that moves from run to run.
type Buffer struct{ Offset, Stride int }

// Attempt returns the calls that try one step, by the implicit method if stiff is set.
func (r *Record) Attempt(stiff bool) []Call {
	whole := []Buffer{{}}
	step := []Buffer{{r.At(Pilot), r.Slot.Size}, {r.At(Pilot + Shift), r.Slot.Size}, {}}
	if !stiff {
		return []Call{{Aim, 1, whole}, {Explicit, Runs, step}, {Judge, 1, whole}}
	}
	return []Call{
		{Aim, 1, whole}, {Implicit, Runs, step},
		{Cayley, 1, whole}, {Square, squarings / 2, whole}, {Growing, 1, whole}, {Judge, 1, whole},
	}
}
