package trial

import (
	"fmt"
	"os"
	"strings"
	"syscall"
	"time"
)

func cpuSeconds() float64 {
	time.Sleep(2 * time.Millisecond) // the kernel books a thread's time when it goes to sleep
	var u syscall.Rusage
	if syscall.Getrusage(syscall.RUSAGE_SELF, &u) != nil {
		return 0
	}
	return float64(u.Utime.Nano()+u.Stime.Nano()) / 1e9
}

// peakBytes does not use getrusage, whose peak starts from that of the parent process.
func peakBytes() int {
	status, _ := os.ReadFile("/proc/self/status")
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	var kB int
	_, _ = fmt.Sscan(rest, &kB)
	return kB << 10
}
