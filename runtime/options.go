package runtime

// Options says how to solve. The zero value solves to the default tolerances.
//
// Set at most one of Steps, Grid and the tolerances.
type Options struct {
	// Steps asks for a uniform grid with this many steps.
	Steps int
	// Grid asks for these times, strictly monotonic from the start of the span to its end.
	Grid []float64
	// RTol and ATol bound the error of each state by ATol + RTol * (its largest size).
	// Zero means DefaultRTol and DefaultATol. ATol counts in the unit of the model's scale line, if it has one.
	RTol, ATol float64
	// Control says which error the tolerances bound.
	Control Control

	// Boundary makes the conditions on XPPAUT's bdry lines count. Those on boundary lines always do.
	Boundary bool

	// At lists the times to report, in any order. Nil reports the grid.
	At []float64
	// MaxRows, if positive, thins the rows of the grid to at most that many. Straight lines
	// between those that are left pass close to all the others, so every spike survives.
	MaxRows int

	Method   Method
	Jacobian Jacobian
	Device   Device

	// Guess picks where the iteration starts on a fixed grid.
	Guess Guess
	// Trajectory, if set, is the starting guess: it fills y with the states at time t.
	Trajectory func(t float64, y []float64)

	// MaxIterations bounds the passes of one attempt to converge. Zero means 200.
	MaxIterations int
	// MaxSteps bounds the steps that a solve to a tolerance may choose. Zero means 5,000,000,
	// or ten times that under BestEffort.
	MaxSteps int
	// MaxMemory bounds the bytes of all that grows with the solve. Zero means DefaultMaxMemory.
	MaxMemory int64
	// Threads bounds the threads of this solve. Zero means GOMAXPROCS.
	Threads int
	// Vector forces an instruction set. Empty picks the fastest that the processor has.
	Vector Vector

	// Progress, if set, is called now and then, by one goroutine at a time, with the
	// current stage and the fraction of it that is done.
	Progress func(stage string, done float64)
}

// What the zero Options means.
const (
	DefaultRTol            = 1e-6
	DefaultATol            = 1e-9
	DefaultMaxMemory int64 = 4 << 30
)

// Method is an inference algorithm. Empty means ParaIEKS, or a sequential method where the
// Jacobian is approximate or the control is local.
type Method string

// The methods.
const (
	ParaIEKS Method = "paraieks" // the iterated smoother, parallel in time
	IEKS     Method = "ieks"     // the same estimate, one step after another
	EKS      Method = "eks"      // one sequential pass, linearised at its own predictions
)

// Jacobian says how much of the Jacobian the filter uses. Empty picks by the model's size.
type Jacobian string

// The linearisations. All but the first cost time linear in the number of states, and give no
// covariance between them. DiagonalEK1 and EK0 use EKS.
const (
	EK1         Jacobian = "full"
	DiagonalEK1 Jacobian = "diagonal"
	EK0         Jacobian = "zero"
	// DampingEK1 keeps the negative entries of the diagonal, and takes the coupling from a
	// classical solve. It is the quickest way to a tolerance, and serves nothing else.
	DampingEK1 Jacobian = "damping"
)

// Control says which error the tolerances bound. Empty means Global.
type Control string

// The kinds of error control.
const (
	Global Control = "global" // the error of the answer
	Local  Control = "local"  // the error of each step: cheaper, and no promise
	// BestEffort aims at the error of the answer. Where that is out of reach, as in chaos, it still
	// returns the whole span, with bars that cover the error and a warning that names the time.
	BestEffort Control = "best-effort"
)

// Guess is a starting trajectory. Empty means Coarse.
type Guess string

// The starting guesses.
const (
	Coarse   Guess = "coarse"   // a classical solve on a coarse grid, interpolated
	Constant Guess = "constant" // the initial state throughout, as in the paper
)

// Device is "cpu", "cuda" or "cuda:N". Empty means CPU.
type Device string

// The devices.
const (
	CPU  Device = "cpu"
	CUDA Device = "cuda"
)

// Vector is an instruction set for the filter.
type Vector string

// The instruction sets.
const (
	Scalar Vector = "scalar"
	AVX2   Vector = "avx2"
	AVX512 Vector = "avx512"
	NEON   Vector = "neon"
)
