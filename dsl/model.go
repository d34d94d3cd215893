package dsl

import "github.com/pnodegen/pnodegen/symdiff"

// Model is a checked .ode file. Its expressions load the time, the states and the
// parameters from symdiff.TimeBuffer, symdiff.StateBuffer and symdiff.ParamBuffer.
type Model struct {
	File   string
	Graph  *symdiff.Graph
	Params []Param
	States []State // in the order of their equations
	Aux    []Aux
	T0, T1 float64
	Order  int // 0 if the file names none
	// Scale is the unit in which the absolute tolerance counts. 0 means 1.
	Scale float64
	// RowStep is the time between the rows that XPPAUT would write: dt, times nout unless the
	// file's method is adaptive. It has the sign of the span, which it need not divide. It is 0 in
	// a file that is not XPPAUT's.
	RowStep  float64
	Warnings []Diagnostic
	// AnyOutputs lets an output be infinite or not a number.
	AnyOutputs bool

	Events      []Event
	Inputs      []Input
	Tables      []Table
	Constraints []Equation // one for each algebraic state
	Boundary    *Boundary  // nil if there are no conditions

	unsettable map[string]string        // why each other name is not in Params
	silencers  map[string]float64       // the values of those that keep noise off
	named      map[string]*symdiff.Node // the parameters and intermediates
	redirected map[string]string
}

// Param is a number that can change without compiling again.
type Param struct {
	Name  string
	Value float64
	Pos   Pos
}

// State is an unknown of the ODE.
type State struct {
	Name  string        // x'' = ... makes the states x and x'
	Field *symdiff.Node // its derivative
	Init  *symdiff.Node // its initial value; loads parameters only
	// Algebraic marks a state that the constraints determine. Its Field is 0, and its Init a guess.
	Algebraic bool
	// History is its value before the start, which loads the time and parameters. Nil means
	// its initial value.
	History *symdiff.Node
	Text    string // its equation as the user wrote it, on one line
	Pos     Pos
}

// Aux is an extra output, computed from the time, the states and the parameters.
type Aux struct {
	Name  string
	Value *symdiff.Node
	Text  string
	Pos   Pos
}

// Pos is a place in a file. Lines and columns count from 1, columns in characters.
type Pos struct{ Line, Col int }

// Diagnostic is one error or warning.
type Diagnostic struct {
	File    string
	Pos     Pos
	Source  string // the line at Pos
	Message string
	Remedy  string
}
