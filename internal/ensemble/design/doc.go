// Package design says which numbers each member of a sweep gets: those of a grid, of a table, or
// draws from distributions.
//
// A member's numbers are computed from its number and the seed alone, in constant memory, so any
// thread or machine can take any member.
package design
