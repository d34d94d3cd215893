package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/suggest"
)

// commands makes the subcommands. One that returns usagef's error exits with code 2.
var commands = []func() *cobra.Command{newGenerate, newSolve, newCheck, newSelftest}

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

// refuseUnknownTopics makes "help slove" and "completion csh" wrong usage. Cobra would print
// help and succeed.
func refuseUnknownTopics(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, c := range root.Commands() {
		switch c.Name() {
		case "help":
			c.Args = func(_ *cobra.Command, args []string) error {
				if found, _, _ := root.Find(args); found != root {
					return nil
				}
				return mistypedCommand(root, args)
			}
		case "completion":
			c.RunE = func(*cobra.Command, []string) error { return usagef("name a shell: bash, zsh, fish or powershell") }
		}
	}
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

func oneModel(_ *cobra.Command, args []string) error {
	switch len(args) {
	case 0:
		return errors.New("name a model file, such as models/vdp.ode")
	case 1:
		return nil
	}
	return fmt.Errorf("expected one model file, but got %d arguments: %q", len(args), args)
}

func modelOrCommand(root *cobra.Command, args []string) error {
	if err := mistypedCommand(root, args); err != nil {
		return err
	}
	return oneModel(root, args)
}

// mistypedCommand objects to a first argument that is a bare word and no file.
func mistypedCommand(root *cobra.Command, args []string) error {
	if len(args) == 0 || strings.ContainsAny(args[0], `./\`) {
		return nil
	}
	if info, err := os.Stat(args[0]); err == nil && !info.IsDir() {
		return nil
	}
	var names []string
	for _, c := range root.Commands() {
		names = append(names, c.Name())
	}
	if near, ok := suggest.Closest(args[0], names); ok {
		return fmt.Errorf("unknown command %q; did you mean %s?", args[0], near)
	}
	return fmt.Errorf("%q is neither a command nor a model file", args[0])
}

// explainFlag finds the flag, or the command, that was probably meant.
func explainFlag(cmd *cobra.Command, err error) error {
	if bad := (*pflag.InvalidValueError)(nil); errors.As(err, &bad) {
		return fmt.Errorf("--%s: %w", bad.GetFlag().Name, bad.Unwrap())
	}
	var unknown *pflag.NotExistError
	if !errors.As(err, &unknown) || unknown.GetSpecifiedShortnames() != "" {
		return err
	}
	if !cmd.HasParent() {
		if err := mistypedCommand(cmd, cmd.Flags().Args()); err != nil {
			return err
		}
	}
	name := unknown.GetSpecifiedName()
	for _, other := range cmd.Root().Commands() {
		if other.Flags().Lookup(name) != nil {
			return fmt.Errorf("--%s is a flag of '%s'", name, other.CommandPath())
		}
	}
	var names []string
	cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
	if near, ok := suggest.Closest(name, names); ok {
		return fmt.Errorf("%w; did you mean --%s?", err, near)
	}
	return err
}

// readModel parses a model and prints its warnings, which nothing silences.
func readModel(cmd *cobra.Command, path string) (*dsl.Model, error) {
	m, err := dsl.ParseFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("the model file %s does not exist", path)
	} else if err != nil {
		return nil, err
	}
	warn(cmd, m.Warnings)
	return m, nil
}

func warn(cmd *cobra.Command, warnings []dsl.Diagnostic) {
	for _, w := range warnings {
		w.Message = "warning: " + strings.TrimPrefix(w.Message, "warning: ")
		cmd.PrintErrln(w)
	}
}
