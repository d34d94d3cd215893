// Package fit estimates a model's parameters from measurements.
//
// One optimiser, descend, goes down two terrains. In a relaxation the smoother moves the trajectory
// and the parameters together, while the ODE is enforced ever more strictly. In shooting the ODE is
// solved at every step. An attempt picks its routes over these, a jury says when there have been enough
// starts, and conclude gives the best its bars. docs/fitting-method.md has the formulas.
package fit
