package main

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/pnodegen/pnodegen/internal/format/shard"
)

// merge is the command's flags, and then the shards that it has checked.
type merge struct {
	output, plot string
	quiet        bool

	cmd   *cobra.Command
	began time.Time
	*shard.Set
}

func newMerge() *cobra.Command {
	var m merge
	cmd := &cobra.Command{
		Use:   "merge PART...",
		Short: "Join the shards of a job, and print what one run would have",
		Long: `Join the files that --shard K/N wrote, in any order, and print what one run would have. A
folder stands for the shards in it.

Nothing is printed if a shard is missing, repeated, cut short or from another job.`,
		Example: `  pnodegen sweep models/vdp.ode --vary mu=0:0.001:5 --shard 1/2 -o part1
  pnodegen sweep models/vdp.ode --vary mu=0:0.001:5 --shard 2/2 -o part2
  pnodegen merge part1 part2 -o vdp.csv`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("name the files of the shards")
			}
			return nil
		},
		RunE: m.run,
	}
	addPath(cmd, &m.output, "output", "o", "FILE", "write here, not to standard output")
	addPath(cmd, &m.plot, "plot", "", "FILE", "draw a fit to a .png or .svg file")
	cmd.Flags().BoolVarP(&m.quiet, "quiet", "q", false, "print no summary; warnings stay")
	return cmd
}

func (m *merge) run(cmd *cobra.Command, paths []string) (err error) {
	m.cmd, m.began = cmd, time.Now()
	var parts []namedFile
	for _, path := range paths {
		parts = append(parts, namedFile{"a shard", path})
	}
	if err := checkOutputs(parts, m.output, m.plot); err != nil {
		return err
	}
	if m.Set, err = shard.Gather(cmd.Context(), paths); err != nil {
		return err
	}
	if len(m.Platforms) > 1 {
		cmd.PrintErrf("pnodegen: warning: the last digits may differ from those of one run, since the shards come from %s\n",
			strings.Join(m.Platforms, ", and "))
	}
	switch m.Job.Command {
	case "sweep":
		return mergeSweep(m)
	case "fit":
		return mergeFit(m)
	}
	return fmt.Errorf("these are shards of the command %q, which this pnodegen cannot merge", m.Job.Command)
}

// bodies has use read each shard's body, in order.
func (m *merge) bodies(use func(*shard.File, *io.SectionReader) error) error {
	for _, f := range m.Files {
		if err := m.cmd.Context().Err(); err != nil {
			return err
		}
		if err := f.Body(func(body *io.SectionReader) error { return use(f, body) }); err != nil {
			return err
		}
	}
	return nil
}
