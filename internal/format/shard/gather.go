package shard

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Set is all the shards of a job, in order.
type Set struct {
	Job   *Job
	Files []*File
	// Platforms lists those that the shards came from. With more than one, no single run gives these bytes.
	Platforms []string
}

// run is the files that claim to be of one job, cut in one way.
type run struct {
	job   *Job
	n     int
	path  string // of the first file to say so
	files []*File
}

// Gather checks files and folders. Its error names each file that is bad, foreign or repeated, and
// each shard that is missing. The job is that of a folder's manifest, or else that of most files.
func Gather(ctx context.Context, paths []string) (*Set, error) {
	paths, manifest, err := expand(paths)
	if err != nil {
		return nil, err
	}
	var problems []string
	var runs []*run
	set, bad := new(Set), map[Part]bool{}
	for _, path := range paths {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		f, err := Open(path)
		if err != nil {
			problems, bad[f.Part] = append(problems, err.Error()), true
			continue
		}
		if !slices.Contains(set.Platforms, f.Job.Platform) {
			set.Platforms = append(set.Platforms, f.Job.Platform)
		}
		i := slices.IndexFunc(runs, func(r *run) bool { return r.n == f.N && r.job.Differences(f.Job) == "" })
		if i < 0 {
			i, runs = len(runs), append(runs, &run{job: f.Job, n: f.N, path: path})
		}
		f.Job, runs[i].files = runs[i].job, append(runs[i].files, f) // one copy of a setup, which may be large
	}
	var main *run
	switch {
	case manifest != nil:
		main = &run{job: manifest.Job, n: manifest.N, path: "the one submitted in " + manifest.Path}
	case runs == nil:
		return nil, refusal(problems, nil)
	default:
		main = slices.MaxFunc(runs, func(a, b *run) int { return len(a.files) - len(b.files) })
	}
	set.Job, set.Files = main.job, make([]*File, main.n)
	for _, r := range runs {
		for _, f := range r.files {
			if problem := set.place(f, main); problem != "" {
				problems = append(problems, fmt.Sprintf("%s, shard %v, %s", f.Path, f.Part, problem))
			}
		}
	}
	var missing []Part
	for i, f := range set.Files {
		if part := (Part{i + 1, main.n}); f == nil && !bad[part] {
			missing = append(missing, part)
		}
	}
	if problems != nil || missing != nil {
		return nil, refusal(problems, missing)
	}
	return set, nil
}

// place puts a file in the set, or says why it does not belong with the main run.
func (s *Set) place(f *File, main *run) (problem string) {
	switch differences := f.Job.Differences(s.Job); {
	case differences != "":
		return fmt.Sprintf("is from another job: it differs from %s in %s", main.path, differences)
	case f.N != main.n:
		return fmt.Sprintf("is from another job, cut in %d, while %s is cut in %d", f.N, main.path, main.n)
	case s.Files[f.K-1] != nil:
		return "is repeated: " + s.Files[f.K-1].Path + " holds it too"
	}
	s.Files[f.K-1] = f
	return ""
}

func refusal(problems []string, missing []Part) error {
	problems = few(problems, 20)
	if missing != nil {
		problems = append(problems, nameMissing(missing))
	}
	if problems == nil {
		return errors.New("there are no shards to merge")
	}
	return errors.New(strings.Join(problems, "\n  "))
}

func nameMissing(parts []Part) string {
	if len(parts) == 1 {
		return fmt.Sprintf("shard %v is missing", parts[0])
	}
	var names []string
	for _, p := range parts {
		names = append(names, p.String())
	}
	return fmt.Sprintf("%d shards are missing: %s", len(parts), strings.Join(few(names, 100), ", "))
}

func few(items []string, most int) []string {
	if len(items) <= most {
		return items
	}
	return append(items[:most], fmt.Sprintf("and %d more", len(items)-most))
}
