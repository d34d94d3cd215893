package main

import (
	"cmp"
	"encoding/json"
	goruntime "runtime"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pnodegen/pnodegen/internal/backend/isa"
	"github.com/pnodegen/pnodegen/internal/base/slurm"
	"github.com/pnodegen/pnodegen/internal/format/shard"
	"github.com/pnodegen/pnodegen/runtime"
)

// clusterFlags share a command's work among machines.
type clusterFlags struct {
	part   shard.Part // zero for the whole job
	slurm  int        // the shards to submit
	client *slurm.Client
	args   []string // the command's own
}

func (f *clusterFlags) register(cmd *cobra.Command, items string) {
	addValue(cmd, &f.part, "shard", "K/N", shard.ParsePart, "do part K of N of the "+items+", and write it for merge; K counts from 1")
	addValue(cmd, &f.slurm, "slurm", "N", countUpTo(shard.MaxShards),
		"submit N shards and their merge to Slurm, or those still missing; options after -- go to sbatch")
}

// splitArgs keeps what follows -- for sbatch, and returns the command's own arguments.
func (f *clusterFlags) splitArgs(cmd *cobra.Command, args []string) (own []string, err error) {
	dash := cmd.ArgsLenAtDash()
	switch {
	case f.slurm == 0 && dash > 0 && dash < len(args) && strings.HasPrefix(args[dash], "-"):
		return nil, usagef("%s stands after --, where the options of sbatch go; add --slurm N", args[dash])
	case f.slurm == 0:
		return args, nil
	case f.part.N > 0:
		return nil, usagef("--shard and --slurm cannot go together: --slurm runs all the shards")
	case dash < 0:
		dash = len(args)
	}
	if f.client, err = slurm.NewClient(args[dash:], cmd.ErrOrStderr()); err != nil {
		return nil, usagef("after --: %v", err)
	}
	return args[:dash], nil
}

// ownArgs applies a check of the arguments to those that are not for sbatch.
func (f *clusterFlags) ownArgs(check cobra.PositionalArgs) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) (err error) {
		if f.args, err = f.splitArgs(cmd, args); err != nil {
			return err
		}
		return check(cmd, f.args)
	}
}

// newShardJob describes a job by the fingerprints of its inputs, and by what merge needs.
func newShardJob(cmd *cobra.Command, vector runtime.Vector, inputs map[string]string, setup any) (*shard.Job, error) {
	text, err := json.Marshal(setup)
	platform := "pnodegen " + version() + " on " + goruntime.GOARCH + " with " + cmp.Or(string(vector), isa.Best().String())
	return &shard.Job{Command: cmd.Name(), Inputs: inputs, Platform: platform, Setup: text}, err
}
