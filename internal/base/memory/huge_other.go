//go:build !linux

package memory

func adviseHugePages([]byte) {}

// HugeHeap does nothing but on Linux.
func HugeHeap() {}
