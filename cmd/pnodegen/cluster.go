package main

import (
	"cmp"
	"encoding/json"
	goruntime "runtime"

	"github.com/spf13/cobra"

	"github.com/pnodegen/pnodegen/internal/backend/isa"
	"github.com/pnodegen/pnodegen/internal/format/shard"
	"github.com/pnodegen/pnodegen/runtime"
)

// clusterFlags share a command's work among machines.
type clusterFlags struct {
	part shard.Part // zero for the whole job
}

func (f *clusterFlags) register(cmd *cobra.Command, items string) {
	addValue(cmd, &f.part, "shard", "K/N", shard.ParsePart, "do part K of N of the "+items+", and write it for merge; K counts from 1")
}

// newShardJob describes a job by the fingerprints of its inputs, and by what merge needs.
func newShardJob(cmd *cobra.Command, vector runtime.Vector, inputs map[string]string, setup any) (*shard.Job, error) {
	text, err := json.Marshal(setup)
	platform := "pnodegen " + version() + " on " + goruntime.GOARCH + " with " + cmp.Or(string(vector), isa.Best().String())
	return &shard.Job{Command: cmd.Name(), Inputs: inputs, Platform: platform, Setup: text}, err
}
