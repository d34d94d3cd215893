// Package setup turns a fit as a user states it, by names, into the problem that package fit solves.
package setup
