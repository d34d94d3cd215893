// Package columns narrows a solution to the values that a user names.
package columns
