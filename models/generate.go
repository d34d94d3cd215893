// Package models holds the example models. Package vdp below it is the committed example
// of generated code; "go generate ./models" writes it again.
package models

//go:generate go tool pnodegen vdp.ode
