// Package cuda runs the passes of ParaIEKS on an NVIDIA GPU.
//
// It serves package runtime, and programs need not import it: generate the solver with
// --cuda, build with the tag cuda, and set Options.Device. Without the tag it is empty.
// docs/gpu.md gives the set-up.
package cuda
