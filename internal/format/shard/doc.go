// Package shard stores parts of a job, and checks that a set of them makes one whole.
//
// A shard is text. Its body lies between comment lines, so that a reader of CSV can skip them:
//
//	# pnodegen shard 2/8, format 1
//	# the Job, as JSON
//	the body, which is the command's own
//	# the command's result, as JSON
//	# end, the size of the body, and the CRC-32C of all before it
package shard
