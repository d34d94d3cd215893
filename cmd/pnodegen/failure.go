package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/format/describe"
	"github.com/pnodegen/pnodegen/internal/format/results"
	"github.com/pnodegen/pnodegen/runtime"
)

// asFlag calls an option of the runtime by its flag.
func asFlag(o fault.Option) string {
	flag := "--" + strings.ToLower(o.Name)
	switch {
	case o.Name == "":
		return o.Value
	case o.Name == "T0":
		return "--time"
	case o.Heading:
		return flag + ": "
	}
	return strings.TrimSpace(flag + " " + o.Value)
}

// inFlags returns an error's message for the command line, where wrong usage needs no heading.
func inFlags(err error) string {
	refusal, ok := errors.AsType[*fault.Refusal](err)
	switch {
	case !ok:
		return err.Error()
	case errors.Is(err, runtime.ErrInvalid):
		return refusal.Detail(asFlag)
	}
	return refusal.Kind.Error() + ": " + refusal.Detail(asFlag)
}

// explain words a failed solve for the command line, and saves its first part if asked to.
func (f *solveFlags) explain(cmd *cobra.Command, m *dsl.Model, err error) error {
	switch {
	case errors.Is(err, runtime.ErrInvalid):
		return usageError{errors.New(inFlags(err))}
	case cmd.Context().Err() != nil:
		return cmd.Context().Err()
	}
	lines := []string{inFlags(err)}
	var failure *runtime.Error
	if errors.As(err, &failure) {
		for _, s := range m.States {
			if s.Name == failure.State {
				lines = append(lines, fmt.Sprintf("%s:%d: %s", m.File, s.Pos.Line, describe.Line(s.Text, 100)))
			}
		}
	}
	switch {
	case errors.Is(err, runtime.ErrStepLimit):
		lines = append(lines, "the limits are --max-steps and --max-memory")
	case errors.Is(err, runtime.ErrMemoryLimit):
		lines = append(lines, "the limit is --max-memory")
	case errors.Is(err, runtime.ErrUnreachable):
		lines = append(lines, "--control best-effort gives all rows, with error bars that show what is left")
	}
	if failure != nil && failure.Partial != nil && len(failure.Partial.T) > 0 {
		lines = append(lines, f.savePartial(cmd, failure))
	}
	for _, path := range []string{f.output, f.plot} {
		if info, err := os.Lstat(path); err == nil && info.Mode().IsRegular() {
			lines = append(lines, path+" is left as it was, and is not from this solve")
		}
	}
	return errors.New(strings.Join(lines, "\n  "))
}

// savePartial returns what there is to say about the solution before a failure.
func (f *solveFlags) savePartial(cmd *cobra.Command, failure *runtime.Error) string {
	if f.partial == "" {
		return "--partial FILE saves the solution up to there"
	}
	b := batch{stdout: cmd.OutOrStdout()}
	if err := b.finish(f.addRows(cmd, &b, f.partial, f.selection.Apply(results.Of(failure.Partial)), failure)); err != nil {
		return "the solution up to there is lost: " + err.Error()
	}
	lines := []string{fmt.Sprintf("wrote %s from before the failure to %s", counted(len(failure.Partial.T), "row", "rows"), f.partial)}
	for _, w := range failure.Partial.Warnings {
		lines = append(lines, "warning: "+w)
	}
	return strings.Join(lines, "\n  ")
}
