package trial

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"time"
)

// commandLimit ends a program that hangs.
const commandLimit = time.Minute

// Command is a program to time as a whole, and what its runs have shown.
type Command struct {
	Dir   string // also its home, which keeps it from the user's settings
	Args  []string
	Watch bool          // asks for PeakBytes
	Limit time.Duration // in place of commandLimit

	Seconds   float64 // the least processor time of a run, user and system
	PeakBytes int     // the most that was resident, looked at every millisecond; 0 if unknown
	Printed   string  // by the last run, on either stream
}

// Run runs the program once.
func (c *Command) Run() error {
	ctx, cancel := context.WithTimeout(context.Background(), cmp.Or(c.Limit, commandLimit))
	defer cancel()
	var printed strings.Builder
	cmd := exec.CommandContext(ctx, c.Args[0], c.Args[1:]...)
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = c.Dir, append(os.Environ(), "HOME="+c.Dir), &printed, &printed
	if err := cmd.Start(); err != nil {
		return err
	}
	// A process that has ended has no peak.
	for c.Watch {
		peak := PeakBytes(cmd.Process.Pid)
		if peak == 0 {
			break
		}
		c.PeakBytes = max(c.PeakBytes, peak)
		time.Sleep(time.Millisecond)
	}
	err := cmd.Wait()
	if seconds := (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds(); c.Seconds == 0 || seconds < c.Seconds {
		c.Seconds = seconds
	}
	if c.Printed = printed.String(); err != nil {
		return fmt.Errorf("%s in %s: %w\n%s", cmd, c.Dir, err, c.Printed)
	}
	return nil
}
