package setup

import (
	"github.com/pnodegen/pnodegen/internal/fit"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// Spec is a fit by names. A name is spelled as in Params or in the model's states, and a state
// stands for its initial value.
type Spec struct {
	Model  *abi.Model
	Params []string  // the model's
	Values []float64 // of Params
	Y0     []float64 // where estimated initial values start
	T0     float64

	Estimates []Estimate
	Noise     map[int]Noise // by column; the zero Noise is the default
	Runs      []Run
}

// Estimate is a parameter or an initial value to find.
type Estimate struct {
	Name         string
	Lower, Upper float64 // infinite where there is no bound
	Prior        fit.Prior
	Each         bool // every run has its own
}

// Noise is how the measurements of a column stray from the model.
type Noise struct {
	// Std overrides that of the points. Where there is neither, the column gets an estimate.
	Std float64
	Log bool // the noise adds to the natural logarithm
}

// Run is one experiment.
type Run struct {
	Name   string
	Set    map[string]float64 // wins over an estimate
	Points []Point
}

// Point is a measurement of a column, which counts the model's states and then its outputs. Std
// is in the unit of Value, and is NaN or 0 if it is not known.
type Point struct {
	T, Value, Std float64
	Column        int
}

// Plan is a problem, and what its unknowns stand for.
type Plan struct {
	fit.Problem
	Roles    []Role // one for each unknown
	Warnings []string

	noises map[int]int // the unknown of each column that has one
}

// Role says where an unknown belongs.
type Role struct {
	Name  string // of the parameter or the state, or for a noise of the column
	Run   int    // -1 if all share it
	State bool
	Noise bool
}

// PointError is a fault in Runs[Run].Points[Point].
type PointError struct {
	Run, Point int
	Reason     string
}

func (e *PointError) Error() string { return e.Reason }
