package trial

import (
	"fmt"
	"os"
	"strings"
)

// peakBytes does not use getrusage, whose peak starts from that of the parent process.
func peakBytes() int {
	status, _ := os.ReadFile("/proc/self/status")
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	var kB int
	_, _ = fmt.Sscan(rest, &kB)
	return kB << 10
}
