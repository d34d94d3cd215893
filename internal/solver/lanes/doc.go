// Package lanes solves the members of a sweep side by side, each in a lane with its own step size.
//
// Kernels take the steps (see package lane). This package is the host that they stop for: it seats a
// member in a free lane, reads its rows, takes it across switches and events, moves it between the
// explicit and the implicit method, and starts it again, tighter, if it misses the tolerance. It
// explains no failure. A member that it cannot vouch for is left to the single solver.
package lanes
