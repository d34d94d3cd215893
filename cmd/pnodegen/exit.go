package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	goruntime "runtime"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/pnodegen/pnodegen/dsl"
)

const (
	exitDone        = 0
	exitFailed      = 1
	exitUsage       = 2
	exitInterrupted = 130 // as shells report Ctrl-C
)

// usageError is a fault in the command line, not in the model or the solve.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// run carries out a command line and returns the exit code.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := newRoot(stdout, stderr)
	root.SetArgs(append([]string{}, args...)) // cobra reads os.Args in place of nil
	started := false                          // an error before this is cobra's, about flags or arguments
	root.PersistentPreRun = func(*cobra.Command, []string) { started = true }

	cmd, err := checkDashes(root, args)
	if err == nil {
		cmd, err = root.ExecuteContextC(context.WithValue(ctx, typedArgs{}, args))
	}
	switch {
	case err == nil || closedPipe(err):
		return exitDone
	case errors.Is(err, context.Canceled):
		root.PrintErrln("pnodegen: interrupted")
		return exitInterrupted
	case !started || errors.As(err, new(usageError)):
		root.PrintErrf("pnodegen: %v\nSee '%s --help'.\n", err, cmd.CommandPath())
		return exitUsage
	case errors.As(err, new(dsl.Diagnostics)) || errors.As(err, new(dsl.Diagnostic)):
		root.PrintErrln(err) // editors want file:line:col first
	default:
		root.PrintErrln("pnodegen:", err)
	}
	return exitFailed
}

// closedPipe reports whether the reader has had enough, as in "pnodegen solve MODEL | head".
func closedPipe(err error) bool {
	const brokenPipe, noData = syscall.Errno(109), syscall.Errno(232)
	return errors.Is(err, syscall.EPIPE) || goruntime.GOOS == "windows" && (errors.Is(err, brokenPipe) || errors.Is(err, noData))
}
