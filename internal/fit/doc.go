// Package fit estimates a model's parameters from measurements.
//
// A start takes two routes. On one the smoother moves the trajectory and the parameters together,
// while the ODE is enforced more and more strictly. On the other the ODE is solved at every step of
// an optimiser. Both end on the exact likelihood. docs/method.md has the formulas.
package fit
