// Package cpu runs passes on the CPU: one step after another, or as a chunked scan over
// threads and vector lanes.
package cpu

import "github.com/pnodegen/pnodegen/runtime/abi"

// Settings says what an engine may use.
type Settings struct {
	ISA      abi.ISA
	Threads  int
	OneLane  bool               // for the full filter, even where a scan in lanes looks quicker
	Progress func(done float64) // may be nil
}

func (s Settings) report(done float64) {
	if s.Progress != nil {
		s.Progress(done)
	}
}

// onHost is the part of chain.Engine that an engine working in the track's own arrays does not need.
type onHost struct{}

func (onHost) Push(_, _ int) error { return nil }
func (onHost) Pull(_, _ int) error { return nil }
