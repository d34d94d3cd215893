package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// Client submits jobs with a user's options.
type Client struct {
	options  []string
	throttle string // as in %10
	messages io.Writer
}

// NewClient takes options for sbatch, whose messages go to w. Of --array they may give only the
// limit on running tasks, as in --array=%10.
func NewClient(options []string, w io.Writer) (*Client, error) {
	if len(options) > 0 && !strings.HasPrefix(options[0], "-") {
		return nil, fmt.Errorf("%q is no option of sbatch, such as --time=30", options[0])
	}
	c := &Client{messages: w}
	for i := 0; i < len(options); i++ {
		name, tasks, joined := strings.Cut(options[i], "=")
		if strings.HasPrefix(name, "-a") {
			name, tasks, joined = "--array", name[2:], len(name) > 2
		}
		if name != "--array" {
			c.options = append(c.options, options[i])
			continue
		}
		if !joined && i+1 < len(options) {
			i++
			tasks = options[i]
		}
		if most, ok := strings.CutPrefix(tasks, "%"); !ok || !whole(most) {
			return nil, errors.New("the array's tasks are the missing shards; to run at most 10 at once, write --array=%10")
		}
		c.throttle = tasks
	}
	return c, nil
}

func whole(text string) bool {
	_, err := strconv.ParseUint(text, 10, 32)
	return err == nil
}

// Available returns an error if this machine cannot submit.
func Available() error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("sbatch is not on the PATH; submit from a login node of the cluster, or run each --shard K/N yourself")
	}
	return nil
}

// Job is a script to run once, or for each task of an array.
type Job struct {
	Name   string
	Script string   // an absolute path
	Log    string   // a pattern of sbatch's for a file beside the script
	Tasks  []int    // rising
	After  []string // jobs that must have ended, well or not
}

// Submit returns the job's id. The user's options may change its name and its log.
func (c *Client) Submit(ctx context.Context, job Job) (string, error) {
	args := append([]string{"--job-name=" + job.Name, "--output=" + logPattern(job)}, c.options...)
	if job.Tasks != nil {
		args = append(args, "--array="+ranges(job.Tasks)+c.throttle)
	}
	if job.After != nil {
		args = append(args, "--dependency=afterany:"+strings.Join(job.After, ":"))
	}
	cmd := exec.CommandContext(ctx, "sbatch", append(args, "--parsable", job.Script)...)
	cmd.Stderr = c.messages
	out, err := cmd.Output()
	if ctx.Err() != nil {
		return "", ctx.Err()
	} else if err != nil {
		return "", fmt.Errorf("sbatch failed on %s: %w", job.Script, err)
	}
	// A site's wrapper may print more, and a federation adds ";cluster".
	for _, word := range slices.Backward(strings.Fields(string(out))) {
		if id, _, _ := strings.Cut(word, ";"); whole(id) {
			return id, nil
		}
	}
	return "", fmt.Errorf("sbatch gave no job id for %s, but %.200q", job.Script, out)
}

// logPattern keeps Slurm from reading a folder's name as a pattern.
func logPattern(job Job) string {
	dir := filepath.Dir(job.Script)
	if strings.Contains(dir, `\`) { // which turns all patterns off, and is dropped unless doubled
		return filepath.Join(strings.ReplaceAll(dir, `\`, `\\`), strings.NewReplacer("-%a", "", "-%j", "").Replace(job.Log))
	}
	return filepath.Join(strings.ReplaceAll(dir, "%", "%%"), job.Log)
}

// Entry is a job, or a task of an array, that waits or runs.
type Entry struct {
	ID     string // of the whole array
	Task   int    // 0 outside an array
	Script string
}

// Queue lists the user's entries.
func Queue(ctx context.Context) (entries []Entry, err error) {
	var messages bytes.Buffer
	cmd := exec.CommandContext(ctx, "squeue", "--user="+strconv.Itoa(os.Getuid()), "--all", "--noheader", "--array",
		"--states=PENDING,CONFIGURING,RUNNING,SUSPENDED", "--format=%F %K %o")
	cmd.Stderr = &messages
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("squeue failed: %s", strings.TrimSpace(err.Error()+" "+messages.String()))
	}
	for line := range strings.SplitSeq(string(out), "\n") {
		if fields := strings.SplitN(line, " ", 3); len(fields) == 3 && whole(fields[0]) {
			task, _ := strconv.Atoi(fields[1])
			entries = append(entries, Entry{fields[0], task, fields[2]})
		}
	}
	return entries, nil
}
