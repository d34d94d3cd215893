// Package symdiff is the expression graph that models and filter kernels share.
//
// A [Graph] makes equal expressions one [Node] and simplifies them as they are built.
// [Graph.Jacobian] and [Graph.Taylor] add exact derivatives to it, as more nodes. A [Func]
// stores nodes to buffers, and is what the back ends print or run; [Eval] defines what
// they must compute.
package symdiff
