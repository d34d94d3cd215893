// Package members reads which members a sweep has: the values of --vary, and the file of --from.
package members
