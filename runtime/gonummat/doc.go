// Package gonummat converts solutions to gonum matrices. It is apart from package runtime so
// that only programs which want gonum's mat package link it.
package gonummat
