package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pnodegen/pnodegen/internal/base/slurm"
)

// typedArgs is the key under which a command's context holds its command line.
type typedArgs struct{}

// typedFlags returns the command's flags as --name=value, in their order, but for some.
func typedFlags(cmd *cobra.Command, except ...string) (flags []string, err error) {
	typed, _ := cmd.Context().Value(typedArgs{}).([]string)
	err = cmd.Flags().ParseAll(typed, func(flag *pflag.Flag, value string) error {
		if !slices.Contains(except, flag.Name) {
			flags = append(flags, "--"+flag.Name+"="+value)
		}
		return nil
	})
	return flags, err
}

// writeScripts writes the commands of the tasks and of the merge, to run in this folder.
func (s *submission) writeScripts() error {
	dir, err := realPath(".")
	if err != nil {
		return err
	}
	program, err := s.program()
	if err != nil {
		return err
	}
	flags, err := typedFlags(s.cmd, "slurm", "output", "plot")
	if err != nil {
		return err
	}
	own := []string{fmt.Sprintf("--shard=%s/%d", slurm.TaskNumber, s.slurm), "--output=" + s.folder.Name(slurm.TaskNumber), "--"}
	b := batch{}
	for name, command := range map[string][]string{
		taskScript:  slices.Concat([]string{program, s.cmd.Name()}, flags, s.taskFlags, own, s.args),
		mergeScript: slices.Concat([]string{program, "merge", "--output=" + s.output}, s.mergeFlags, []string{s.folder.Path}),
	} {
		if err := b.add(s.path(name), func(w io.Writer) error { _, err := io.WriteString(w, slurm.Script(dir, command)); return err }); err != nil {
			return b.finish(err)
		}
	}
	return b.finish(nil)
}

// program returns the path by which the jobs call pnodegen. What "go run" or "go tool" built will be
// gone by then, or lies where the nodes cannot see it, so they get a copy.
func (s *submission) program() (string, error) {
	path, err := os.Executable()
	if err != nil || !strings.Contains(path, "go-build") {
		return path, err
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return "", err
	}
	// A rename replaces even a program that is running.
	fresh := s.path(".pnodegen-new")
	if err := os.WriteFile(fresh, data, 0o777); err != nil {
		return "", err
	}
	return s.path("pnodegen"), os.Rename(fresh, s.path("pnodegen"))
}

// realPath returns an absolute path without links, which is the same from every folder.
func realPath(path string) (string, error) {
	if !filepath.IsAbs(path) {
		dir, err := os.Getwd()
		if err != nil {
			return "", err
		}
		path = dir + string(filepath.Separator) + path // Join would cancel ".." against a link
	}
	return filepath.EvalSymlinks(path)
}
