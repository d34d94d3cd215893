// Package gosrc prints straight-line functions as scalar Go kernels.
package gosrc
