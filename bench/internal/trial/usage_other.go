//go:build !linux

package trial

func peakBytes() int { return 0 }
