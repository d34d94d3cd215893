// Package lane says what one lane holds while it carries a member of a sweep, and which kernels make
// an attempt at a step.
//
// A lane holds three copies of the solution on one mesh. The pilot takes each step in two halves. The
// twin takes it whole, so their distance measures the error that the steps have added up to. The
// shaken twin takes it whole too, and then adds a sample of its local error, so its distance from
// the twin shows how the model amplifies errors, even where those of the twin cancel.
//
// Generated packages have the record compiled in. Raise Version when it or a kernel's meaning
// changes: the members of an older package then go to the single solver.
package lane

// Version is that of the record and its kernels.
const Version = 1
