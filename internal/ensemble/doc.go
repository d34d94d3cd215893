// Package ensemble solves many members of one model: the same equations, with other numbers.
//
// Members come from a function of their number, and their rows go out in order, in batches that are
// used again, so memory does not grow with their count. A member's rows depend on its own numbers,
// the options and the kind of processor, and on nothing else.
package ensemble
