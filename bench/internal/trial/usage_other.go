//go:build !linux

package trial

func cpuSeconds() float64 { return 0 }

func peakBytes() int { return 0 }
