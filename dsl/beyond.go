package dsl

import "github.com/pnodegen/pnodegen/symdiff"

// Event changes states, or ends the solve. A parameter that an event changes is a state of the
// model, after all others, with a derivative of zero.
type Event struct {
	// The event fires as Condition turns from 0 to another value, and at each of Times.
	Condition *symdiff.Node // may be nil
	Times     []float64
	// AtStart makes it fire at the start too, if Condition holds there.
	AtStart bool
	Sets    []Assignment // all read the values from before the event
	Stop    bool
	Text    string
	Pos     Pos

	// Queued marks an event with a clause. All events of its model then follow SBML's rules.
	Queued bool
	// Delay, if any, is computed when Condition turns, and Priority when the event is due.
	Delay, Priority *symdiff.Node
	// Fleeting cancels the event if Condition turns back before it has fired.
	Fleeting bool
	// Held is computed when Condition turns. Sets load Held[k] from index len(States) + k of
	// symdiff.StateBuffer.
	Held []*symdiff.Node
}

// Assignment gives a state a value.
type Assignment struct {
	State int
	Value *symdiff.Node
}

// Input is a value that no formula gives: a state in the past, or a table's value. Expressions
// load input k from index k of symdiff.InputBuffer. An Argument may load earlier inputs.
type Input struct {
	Table    int           // in Model.Tables, or -1 for a delay
	State    int           // that is delayed
	Argument *symdiff.Node // the table's argument, or how long ago
	Pos      Pos
}

// Table is a function of one number: linear between its rows, and constant beyond them.
type Table struct {
	Name string
	X, Y []float64 // X ascends; a value that stands twice makes a jump
	Pos  Pos
}

// Equation says that a value is zero.
type Equation struct {
	Value *symdiff.Node
	Text  string
	Pos   Pos
}

// Boundary holds the conditions of a boundary value problem. They load state i at Times[k] from
// index k*len(States) + i of symdiff.StateBuffer.
type Boundary struct {
	// Times are as written. XPPAUT's conditions are at the two ends, wherever those are moved to.
	Times      []float64
	Conditions []Equation
	// OnRequest marks XPPAUT's conditions, which count only if the user asks.
	OnRequest bool
}
