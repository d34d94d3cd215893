// Package driver is the one way to NVIDIA's driver and to NVRTC. It wraps gorgonia.org/cu,
// keeps that package from ending the process, and turns status codes into advice.
//
// Without the build tag cuda it is empty.
package driver
