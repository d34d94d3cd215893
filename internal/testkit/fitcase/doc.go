// Package fitcase reads fitting problems with known answers, for the tests and the benchmark. One is
// NAME.ode with NAME.csv, and the model's comments say how to fit it and what to expect.
package fitcase
