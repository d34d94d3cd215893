// Package dsl turns the text of an .ode file into a checked Model.
//
// One language covers pnodegen's own syntax and the plain-ODE subset of XPPAUT's. It is
// described in docs/language.md. Errors are collected, and returned together as Diagnostics.
package dsl
