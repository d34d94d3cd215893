// Package tableau holds the numbers of the pilot's Runge-Kutta methods, for the solver and for the
// kernels that take whole steps.
package tableau
