package main

import (
	"io"
	"runtime/debug"

	"github.com/spf13/cobra"
)

// commands makes the subcommands. One that returns usagef's error exits with code 2.
var commands = []func() *cobra.Command{newGenerate, newSolve, newFit, newSweep, newMerge, newCheck, newConvert, newSelftest}

// newRoot returns the whole command line. Without a subcommand it generates.
func newRoot(stdout, stderr io.Writer) *cobra.Command {
	root := newGenerate()
	root.SetOut(stdout)
	root.SetErr(stderr)
	root.Use = "pnodegen MODEL"
	root.Long = `pnodegen compiles .ode models to probabilistic ODE solvers, which give each state a mean
and a standard deviation. Without a command, it generates a Go package.

Exit codes: 0 done, 1 the model or the solve failed, 2 wrong usage.`
	root.Example = `  pnodegen models/vdp.ode                        write the package models/vdp/
  pnodegen solve models/vdp.ode                  solve it now, and print CSV
  pnodegen solve models/vdp.ode --plot vdp.png   draw it too
  pnodegen check models/vdp.ode                  show how the model was read`
	root.Version = version()
	root.SetVersionTemplate("pnodegen {{.Version}}\n")
	root.SilenceErrors, root.SilenceUsage = true, true
	root.Args = modelOrCommand
	root.SetFlagErrorFunc(explainFlag)
	for _, command := range commands {
		root.AddCommand(command())
	}
	refuseUnknownTopics(root)
	return root
}

// version is the module's version, which the go command derives from a tag or a commit.
func version() string {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return "(unknown)"
	}
	if info.Main.Version == "" || info.Main.Replace != nil {
		return "(devel) " + info.GoVersion
	}
	return info.Main.Version + " " + info.GoVersion
}
