package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/pnodegen/pnodegen/internal/base/atomicfile"
	"github.com/pnodegen/pnodegen/internal/base/slurm"
	"github.com/pnodegen/pnodegen/internal/format/shard"
)

const taskScript, mergeScript = "task.sh", "merge.sh"

// submission is a job to hand to Slurm, as an array of shards and a merge that waits for it.
type submission struct {
	*clusterFlags
	cmd    *cobra.Command
	job    *shard.Job
	output string
	inputs []string // the files that flags name
	quiet  bool
	// taskFlags and mergeFlags are added to those that the user typed.
	taskFlags, mergeFlags []string

	folder *shard.Folder
	// What an earlier submission has left in the queue.
	queued  map[int]bool
	arrays  []string
	merging string
}

// submit prints the id of the merge, for later jobs to depend on.
func (s *submission) submit() (err error) {
	if err := s.check(); err != nil {
		return err
	}
	if err := s.openFolder(); err != nil {
		return err
	}
	if err := s.writeScripts(); err != nil {
		return err
	}
	// The queue was read first, so a task that ends meanwhile is not taken for a lost one.
	var missing []int
	for k := 1; k <= s.slurm; k++ {
		if !s.queued[k] && !s.folder.Has(k) {
			missing = append(missing, k)
		}
	}
	if len(missing) < s.slurm {
		s.say("of %d shards: %d done, %d in the queue", s.slurm, s.slurm-len(missing)-len(s.queued), len(s.queued))
	}
	ctx, name := s.cmd.Context(), "pnodegen-"+s.job.Command
	if missing != nil {
		id, err := s.client.Submit(ctx, slurm.Job{Name: name, Script: s.path(taskScript), Log: "task-%a.log", Tasks: missing})
		if err != nil {
			return err
		}
		s.arrays, s.merging = append(s.arrays, id), ""
		s.say("submitted %s as job %s", counted(len(missing), "shard", "shards"), id)
	}
	if s.merging == "" {
		if s.merging, err = s.client.Submit(ctx, slurm.Job{Name: name + "-merge", Script: s.path(mergeScript), Log: "merge-%j.log", After: s.arrays}); err != nil {
			return fmt.Errorf("%w; run this again to submit only the merge", err)
		}
	}
	s.say("job %s merges them into %s; the logs are in %s", s.merging, s.output, s.folder.Path)
	_, err = fmt.Fprintln(s.cmd.OutOrStdout(), s.merging)
	return err
}

func (s *submission) say(format string, args ...any) {
	if !s.quiet {
		s.cmd.PrintErrf(format+"\n", args...)
	}
}

func (s *submission) path(name string) string { return filepath.Join(s.folder.Path, name) }

func (s *submission) check() error {
	if s.output == "" || s.output == stdoutName {
		return usagef("--slurm needs -o FILE for the result; the shards are kept beside it")
	}
	for _, path := range slices.Concat(s.args, s.inputs, []string{s.output}) {
		if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
			return usagef("--slurm: %s is no regular file, so the jobs could not use it later", path)
		}
	}
	return slurm.Available()
}

// openFolder makes the job's folder, or takes over that of an earlier submission.
func (s *submission) openFolder() error {
	path := s.output + ".shards"
	if err := os.Mkdir(path, 0o777); err != nil && !os.IsExist(err) {
		return err
	}
	path, err := realPath(path)
	if err != nil {
		return err
	}
	s.folder = &shard.Folder{Path: path, N: s.slurm, Job: s.job}
	old, err := shard.ReadFolder(path)
	if err != nil {
		return err
	}
	if old != nil {
		s.readQueue()
		differences := old.Job.Differences(s.job)
		if differences == "" && old.N != s.slurm {
			differences = fmt.Sprintf("having %d shards", old.N)
		}
		if differences != "" && (s.arrays != nil || old.Present() != nil) {
			return fmt.Errorf("%s belongs to another job, which differs in %s; choose another -o, or cancel that job and remove the folder", path, differences)
		}
	}
	return s.folder.Save()
}

// readQueue may fail at little cost: a shard that runs twice is written twice, alike.
func (s *submission) readQueue() {
	entries, err := slurm.Queue(s.cmd.Context())
	if err != nil {
		s.cmd.PrintErrf("pnodegen: warning: shards that are still in the queue will run twice: %v\n", err)
		return
	}
	s.queued = map[int]bool{}
	for _, e := range entries {
		switch e.Script {
		case s.path(mergeScript):
			s.merging = e.ID
		case s.path(taskScript):
			if s.queued[e.Task] = true; !slices.Contains(s.arrays, e.ID) {
				s.arrays = append(s.arrays, e.ID)
			}
		}
	}
	if s.arrays == nil && s.merging == "" {
		atomicfile.RemoveStale(s.folder.Path)
	}
}
