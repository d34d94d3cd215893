package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	goruntime "runtime"
	"strconv"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/pnodegen/pnodegen/internal/base/parallel"
	"github.com/pnodegen/pnodegen/internal/base/progress"
	"github.com/pnodegen/pnodegen/internal/fit"
	"github.com/pnodegen/pnodegen/internal/format/fitreport"
	"github.com/pnodegen/pnodegen/internal/format/shard"
)

// fitSetup lets merge state the problem again, since finishing the best start takes more solves.
type fitSetup struct {
	Dir     string   `json:"dir"`
	Flags   []string `json:"flags"`
	Args    []string `json:"args"`
	Noticed []string `json:"noticed,omitempty"` // the readers' warnings, which name files as they were typed
}

// storedAttempt is a line of a shard's body. Its numbers are text, since JSON has no infinity.
type storedAttempt struct {
	fit.Attempt
	Values    []string
	Objective string
}

// checkSharing refuses what a fit in parts cannot do.
func (f *fitFlags) checkSharing(cmd *cobra.Command) error {
	switch {
	case f.part.N == 0 && f.slurm == 0:
		return nil
	case f.evaluate:
		return refuseFlags(cmd, "--evaluate fits nothing", "shard", "slurm")
	case f.Starts == 0:
		return usagef("say how many starts the shards share, as in --starts 1000")
	case f.part.N > 0 && f.plot != "":
		return usagef("a shard has no result to draw; give --plot to merge")
	}
	return nil
}

func (f *fitFlags) fingerprints(r *fitreport.Report) map[string]string {
	sources := f.sources
	for _, path := range f.sourceFiles {
		text, _ := os.ReadFile(path) // it has just been read
		sources = append(sources, string(text))
	}
	return map[string]string{
		"the model":                  shard.Fingerprint(sources, r.Set),
		"the data or what is sought": shard.Fingerprint(r.Problem.Unknowns, r.Problem.Experiments),
		"the starts or the seed":     shard.Fingerprint(f.Starts, f.Seed),
		"the kind of output":         shard.Fingerprint(f.Profile, f.format),
	}
}

// share runs one shard of the starts, or submits them all.
func (f *fitFlags) share(cmd *cobra.Command, r *fitreport.Report) (err error) {
	setup := fitSetup{Args: f.args, Noticed: r.Warnings}
	if setup.Dir, err = realPath("."); err != nil {
		return err
	}
	if setup.Flags, err = typedFlags(cmd, "shard", "slurm", "output", "plot", "threads", "quiet"); err != nil {
		return err
	}
	job, err := newShardJob(cmd, "", f.fingerprints(r), setup)
	if err != nil {
		return err
	}
	if f.slurm > 0 {
		order := submission{clusterFlags: &f.clusterFlags, cmd: cmd, job: job, output: f.output, inputs: []string{f.fitted}, quiet: f.quiet}
		if f.plot != "" {
			order.mergeFlags = []string{"--plot=" + f.plot}
		}
		return order.submit()
	}
	began := time.Now()
	attempts, err := f.runStarts(cmd, r.Problem)
	if err != nil {
		return err
	}
	b := batch{stdout: cmd.OutOrStdout()}
	err = b.finish(b.add(cmp.Or(f.output, stdoutName), func(w io.Writer) error {
		return shard.Write(w, f.part, job, func(w io.Writer) (any, error) { return len(attempts), storeAttempts(w, attempts) })
	}))
	if err == nil && !f.quiet {
		cmd.PrintErrf("%s, %.3g s\n", counted(len(attempts), "start", "starts"), time.Since(began).Seconds())
	}
	return err
}

func (f *fitFlags) runStarts(cmd *cobra.Command, p *fit.Problem) ([]fit.Attempt, error) {
	var bar *progress.Bar
	if !f.quiet {
		bar = progress.Forecast(cmd.ErrOrStderr(), "searching")
	}
	defer bar.Stop()
	ctx, fail := context.WithCancelCause(cmd.Context())
	defer fail(nil)
	first, count := f.part.Range(int64(f.Starts))
	attempts, done := make([]fit.Attempt, count), 0
	var mutex sync.Mutex
	parallel.For(cmp.Or(f.Threads, goruntime.GOMAXPROCS(0)), len(attempts), func(_, i int) {
		var err error
		if ctx.Err() != nil {
			return
		} else if attempts[i], err = fit.Start(ctx, p, f.Options, int(first)+i); err != nil {
			fail(err)
		}
		mutex.Lock()
		defer mutex.Unlock()
		done++
		bar.Update("searching", float64(done)/float64(count))
	})
	return attempts, context.Cause(ctx)
}

func storeAttempts(w io.Writer, attempts []fit.Attempt) error {
	lines := json.NewEncoder(w)
	for _, a := range attempts {
		stored := storedAttempt{Attempt: a, Objective: fmt.Sprint(a.Objective)}
		for _, v := range a.Values {
			stored.Values = append(stored.Values, fmt.Sprint(v))
		}
		if err := lines.Encode(stored); err != nil {
			return err
		}
	}
	return nil
}

func appendAttempts(attempts []fit.Attempt, r io.Reader) ([]fit.Attempt, error) {
	for lines := json.NewDecoder(r); lines.More(); {
		var stored storedAttempt
		err := lines.Decode(&stored)
		number := func(text string) float64 {
			v, bad := strconv.ParseFloat(text, 64)
			err = cmp.Or(err, bad)
			return v
		}
		a := stored.Attempt
		for _, text := range stored.Values {
			a.Values = append(a.Values, number(text))
		}
		if a.Objective = number(stored.Objective); err != nil {
			return nil, err
		}
		attempts = append(attempts, a)
	}
	return attempts, nil
}
