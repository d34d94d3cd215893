package runtime

import (
	"cmp"
	"fmt"
	"math/bits"
	goruntime "runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/pnodegen/pnodegen/internal/backend/isa"
	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/solver/pass"
	"github.com/pnodegen/pnodegen/internal/solver/request"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

var vectors = []Vector{abi.Scalar: Scalar, abi.AVX2: AVX2, abi.AVX512: AVX512, abi.NEON: NEON}

// addressable is the memory that a solve can count on. A 32-bit program has at most 4 GiB of
// addresses, and needs its large arrays in one piece.
const addressable = int64(1) << (29 + (bits.UintSize-32)/32*33)

func invalid(format string, args ...any) error { return fault.New(ErrInvalid, format, args...) }

// option names an option in a message.
func option[T ~string](name string, value T, words string) fault.Option {
	return fault.Option{Name: name, Value: string(value), Words: words}
}

func method(m Method) fault.Option { return option("Method", m, fmt.Sprintf("the method %q", m)) }

// newRequest checks a problem and its options, and fills in the defaults.
func newRequest(p Problem, o Options) (request.Request, error) {
	// The solution outlives the call, and reads the slices again.
	r := request.Request{
		Model: p.Model, Params: slices.Clone(p.Params), Y0: slices.Clone(p.Y0), T0: p.T0, T1: p.T1,
		Steps: o.Steps, Grid: o.Grid, RTol: cmp.Or(o.RTol, DefaultRTol), ATol: cmp.Or(o.ATol, DefaultATol),
		Control: string(o.Control), At: slices.Clone(o.At), MaxRows: o.MaxRows, Method: string(o.Method), Jacobian: string(o.Jacobian),
		ConstantGuess: o.Guess == Constant, Trajectory: o.Trajectory, MaxIterations: o.MaxIterations,
		MaxSteps: cmp.Or(o.MaxSteps, 5_000_000), Threads: cmp.Or(o.Threads, goruntime.GOMAXPROCS(0)),
		MaxMemory: min(cmp.Or(o.MaxMemory, DefaultMaxMemory), addressable), Progress: o.Progress,
	}
	if p.Model != nil {
		r.ATol *= cmp.Or(p.Model.Scale, 1)
	}
	if o.Control == BestEffort {
		r.MaxSteps = cmp.Or(o.MaxSteps, 50_000_000)
	}
	for _, check := range []func(*request.Request, Options) error{checkProblem, checkBoundary, checkNumbers, checkChoices, checkHardware, checkTimes, checkSize} {
		if err := check(&r, o); err != nil {
			return r, err
		}
	}
	return r, nil
}

func checkProblem(r *request.Request, _ Options) error {
	switch {
	case r.Model == nil || r.D() != len(r.Model.States) || len(r.Params) != r.Model.Params:
		return invalid("the problem does not fit its model; start from the generated package's New")
	case !fault.Finite(r.T1 - r.T0):
		return invalid("the span from %v to %v is not finite", r.T0, r.T1)
	}
	if i := fault.FirstNotFinite(r.Params); i >= 0 {
		return invalid("parameter number %d is %v", i+1, r.Params[i])
	}
	if i := fault.FirstNotFinite(r.Y0); i >= 0 {
		return invalid("the initial value of %s is %v", r.Model.States[i], r.Y0[i])
	}
	return nil
}

func checkNumbers(r *request.Request, o Options) error {
	for _, n := range []struct {
		name  string
		value float64
	}{
		{"Steps", float64(o.Steps)}, {"RTol", o.RTol}, {"ATol", o.ATol}, {"MaxIterations", float64(o.MaxIterations)},
		{"MaxSteps", float64(o.MaxSteps)}, {"MaxMemory", float64(o.MaxMemory)}, {"MaxRows", float64(o.MaxRows)}, {"Threads", float64(o.Threads)},
	} {
		if n.value < 0 || !fault.Finite(n.value) {
			return invalid("%s is %v; use a positive number, or 0 for the default", n.name, n.value)
		}
	}
	if o.Steps > 0 && o.Grid != nil || r.Fixed() && (o.RTol > 0 || o.ATol > 0 || o.Control != "") {
		return invalid("choose one of a step count, a grid and a tolerance")
	}
	return nil
}

func oneOf[T ~string](name string, value T, known ...T) error {
	if value == "" || slices.Contains(known, value) {
		return nil
	}
	return invalid("unknown %s %q; use one of %q", name, value, known)
}

func checkChoices(r *request.Request, o Options) error {
	if err := cmp.Or(
		oneOf("method", o.Method, ParaIEKS, IEKS, EKS), oneOf("Jacobian", o.Jacobian, EK1, DiagonalEK1, EK0, DampingEK1),
		oneOf("control", o.Control, Global, BestEffort, Local), oneOf("guess", o.Guess, Coarse, Constant), oneOf("vector", o.Vector, vectors...),
	); err != nil {
		return err
	}
	local := option("Control", Local, "local control")
	sequential := o.Control == Local || o.Jacobian == DiagonalEK1 || o.Jacobian == EK0
	ownGuess := o.Guess == Constant || o.Trajectory != nil
	switch {
	case o.Jacobian == DampingEK1 && (r.Fixed() || o.Control == Local || o.Method != "" && o.Method != IEKS):
		return invalid("%v needs a tolerance without %v, and %v", option("Jacobian", DampingEK1, "the damping Jacobian"), local, method(IEKS))
	case sequential && o.Method != "" && o.Method != EKS:
		return invalid("%v, %v and %v work with %v only", local,
			option("Jacobian", DiagonalEK1, "the diagonal Jacobian"), option("Jacobian", EK0, "the zero one"), method(EKS))
	case ownGuess && !r.Boundary && (!r.Fixed() || sequential || o.Method == EKS):
		return invalid("%v needs %v or %v, and %v or %v", option("Guess", Constant, "a starting guess"),
			option("Steps", "", "a step count"), option("Grid", "", "a grid"), method(ParaIEKS), option("", IEKS, `"ieks"`))
	case o.Trajectory != nil && o.Guess != "":
		return invalid("set Guess or Trajectory, not both")
	case o.Jacobian == DampingEK1:
		r.Method = request.IEKS
	case sequential:
		r.Method = request.EKS
	case ownGuess:
		r.Method = cmp.Or(r.Method, request.ParaIEKS)
	}
	return nil
}

func checkHardware(r *request.Request, o Options) error {
	r.ISA, r.GPU = isa.Best(), -1
	if o.Vector != "" {
		if r.ISA = abi.ISA(slices.Index(vectors, o.Vector)); !isa.Supported(r.ISA) {
			return fault.New(ErrDevice, "this processor or build has no %s; leave out %v", o.Vector, option("Vector", "", "Vector"))
		}
	}
	if o.Device == "" || o.Device == CPU {
		return nil
	}
	name, number, numbered := strings.Cut(string(o.Device), ":")
	n, err := strconv.ParseUint(number, 10, 16)
	if Device(name) != CUDA || numbered && err != nil {
		return invalid("%vunknown device %q; use cpu, cuda or cuda:N", fault.Option{Name: "Device", Heading: true}, o.Device)
	}
	if r.Method != "" && r.Method != request.ParaIEKS {
		return invalid("%v runs only %v, with %v and without %v", option("Device", CUDA, "a GPU"), method(ParaIEKS),
			option("Jacobian", EK1, "the full Jacobian"), option("Control", Local, "local control"))
	}
	r.Method, r.GPU = request.ParaIEKS, int(n)
	return pass.CheckGPU(r.Model, r.GPU)
}
