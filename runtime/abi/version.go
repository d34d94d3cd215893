package abi

// The versions of generated code that this runtime can run. A generated package compares
// its own with them as it compiles.
//
// Raise Version when generated code starts to need something new, and OldestVersion when
// older packages would no longer run correctly, as when a kernel's buffers change.
const (
	Version       = 1
	OldestVersion = 1
)
