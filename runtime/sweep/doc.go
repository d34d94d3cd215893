// Package sweep solves many members of one model: the same equations, with other numbers.
//
// A [Design] says which numbers. Give it to the method Sweep of a generated package's Problem, or of one
// from pnodegen.Compile, and range over the members. They are solved side by side, on all threads and
// in vector lanes, and come in order. Memory does not grow with their count, and a member's rows
// depend on its own numbers, the options and the kind of processor alone.
package sweep
