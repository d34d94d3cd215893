package abi

// Events is a model's events. Their kernels have the buffers (t, y, params, out).
type Events struct {
	Rules []Rule
	// Triggers writes a number for each rule, which fires as that turns from 0 to another value.
	// It changes only where one of the model's Branches does.
	Triggers Kernel
	// Queue is nil unless the events follow SBML's rules.
	Queue *Queue
}

// Queue holds what SBML's rules need: an event that is triggered waits for its turn.
type Queue struct {
	// Priorities writes a number for each rule. The highest of those that are due fires first.
	Priorities Kernel
	// Margins writes two numbers for each of the Comparisons in the triggers: the difference of its
	// sides, and how large that can be just after it has passed through 0 without a jump.
	Comparisons int
	Margins     Kernel
	// Poised is Triggers at an instant. Its y is followed by a number for each comparison, which
	// unless it is 0 makes the sides count as equal.
	Poised Kernel
}

// Rule is one event, as the model states it.
type Rule struct {
	Text    string
	Times   []float64 // at which it fires, whatever its trigger
	AtStart bool      // whether it fires at the start if its trigger holds there
	Stop    bool
	// Reset writes the new values of the states that Sets lists. Its y is followed by the held values.
	Sets  []int
	Reset Kernel

	// The rest needs a Queue. Onset, which may be missing, runs as the trigger turns. It writes the
	// delay, and then Held values.
	Onset    Kernel
	Held     int
	Fleeting bool // whether it is cancelled if its trigger turns back before it fires
	Ranked   bool // whether it has a priority
	OnTime   bool // whether no state has a say in its time
}
