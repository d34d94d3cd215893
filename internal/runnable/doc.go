// Package runnable turns a parsed model and the values that a user sets into a problem for
// the runtime. The command line and the root package share it.
package runnable
