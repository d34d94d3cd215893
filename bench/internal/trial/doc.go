// Package trial times solves and checks their answers. The same code measures a model that is
// compiled at run time and, in a process of its own, a generated package.
package trial
