// Package suite holds the benchmark's sections: one for each speed target, and the figures.
//
// A time is the fastest of repeated whole solves. Every timed answer is compared with a
// reference solution, and a wrong one ends the run. A target that is missed does not.
package suite
