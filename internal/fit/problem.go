package fit

import "github.com/pnodegen/pnodegen/runtime/abi"

// Problem is a model, what is unknown of it, and what was measured. It is only read.
type Problem struct {
	Model       *abi.Model // with its Slopes
	Unknowns    []Unknown
	Experiments []Experiment
}

// Unknown is a number to estimate.
type Unknown struct {
	Name  string
	Start float64 // may be 0 for a noise that only Datum.Sigma uses
	// Lower and Upper are infinite where there is no bound.
	Lower, Upper float64
	Scale        Scale
	Prior        Prior
	// Draw, if it has a shape, is where further starts come from, in place of the bounds.
	Draw Prior
}

// Scale is the axis on which an unknown is searched for.
type Scale int

// The scales. Auto is logarithmic far from 0, and linear through it.
const (
	Auto Scale = iota
	Linear
	Log
)

// Shape is a family of distributions.
type Shape int

// The shapes. Flat is no prior; as noise it counts as Normal.
const (
	Flat Shape = iota
	Normal
	Laplace
	Uniform // from Centre-Width to Centre+Width; only for Unknown.Draw
)

// Transform is applied to a number before a distribution is.
type Transform int

// The transforms.
const (
	Plain Transform = iota
	Ln
	Log10
)

// Prior is a distribution of the transformed unknown. Width is a standard deviation, or Laplace's scale.
type Prior struct {
	Shape         Shape
	Transform     Transform
	Centre, Width float64
	// OfValue makes the density that of the unknown itself, as for a log-normal distribution.
	OfValue bool
}

// Value is a number, an unknown, or for Datum.Sigma a column. The zero Value is the number 0.
type Value struct {
	source source
	index  int
	number float64
}

type source int

const (
	fixed source = iota
	unknown
	column
)

// Fixed is a known number.
func Fixed(number float64) Value { return Value{number: number} }

// Estimated is unknown k of the problem.
func Estimated(k int) Value { return Value{source: unknown, index: k} }

// Computed is a column of the model, at the datum's time.
func Computed(c int) Value { return Value{source: column, index: c} }

// Condition gives the model its numbers.
type Condition struct {
	Params []Value // one for each of the model's
	// States replaces initial values. The others follow the model.
	States map[int]Value
}

// Experiment is one run of the model, with its measurements.
type Experiment struct {
	Name string // may be empty
	Condition
	T0 float64
	// Rest, if set, is a condition under which the model first comes to a steady state. The run
	// starts from there, but for States, and for those in Fresh, which take the model's initial values.
	Rest  *Condition
	Fresh []int
	Data  []Datum // in any order
}

// Datum is one measurement.
type Datum struct {
	T      float64 // not before T0; +Inf means the steady state
	Column int     // counts the model's states, and then its auxiliary outputs
	Value  float64
	// The transformed value differs from the model's by noise of this shape and of the width Sigma.
	Shape     Shape
	Transform Transform
	Sigma     Value
}

// Options steers a fit. The zero value is the default.
type Options struct {
	// Starts is how many there are. The first is the unknowns' own. Zero goes on until they agree.
	Starts  int
	Seed    uint64
	Profile bool
	Threads int
	// Progress is called from one goroutine at a time.
	Progress func(stage string, done float64)
}
