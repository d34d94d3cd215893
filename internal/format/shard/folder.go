package shard

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/pnodegen/pnodegen/internal/base/atomicfile"
)

const manifestName, namePrefix = "job.json", "shard-"

// Folder keeps the shards of one job from one try to the next. Its manifest says which job that is,
// so a shard from a model that changed while the job waited cannot pass for one of them.
type Folder struct {
	Path   string `json:"-"`
	Format int    `json:"format"`
	N      int    `json:"shards"`
	Job    *Job   `json:"job"`
}

// ReadFolder returns nil if the folder has no manifest.
func ReadFolder(path string) (*Folder, error) {
	name := filepath.Join(path, manifestName)
	text, err := os.ReadFile(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	f := &Folder{Path: path}
	if json.Unmarshal(text, f) != nil || f.Format != Format || f.Job == nil || f.N < 1 || f.N > MaxShards {
		return nil, fmt.Errorf("%s does not describe shards of the format %d", name, Format)
	}
	return f, nil
}

// Save writes the manifest.
func (f *Folder) Save() error {
	f.Format = Format
	text, err := json.Marshal(f)
	if err != nil {
		return err
	}
	file, err := atomicfile.Create(filepath.Join(f.Path, manifestName))
	if err != nil {
		return err
	}
	defer file.Discard()
	if _, err := file.Write(append(text, '\n')); err != nil {
		return err
	}
	return atomicfile.Commit(file)
}

// Name returns the path of the shard whose number is written k.
func (f *Folder) Name(k string) string { return filepath.Join(f.Path, namePrefix+k) }

// Has reports whether shard k is there, whole and of this job.
func (f *Folder) Has(k int) bool {
	file, err := Open(f.Name(strconv.Itoa(k)))
	return err == nil && file.Part == Part{k, f.N} && file.Job.Differences(f.Job) == ""
}

// Present lists the files that are named like its shards.
func (f *Folder) Present() (paths []string) {
	for k := range f.N {
		path := f.Name(strconv.Itoa(k + 1))
		if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) {
			paths = append(paths, path)
		}
	}
	return paths
}

// expand replaces each folder by its shards, or by all its visible files if it has no manifest. It
// returns the last manifest.
func expand(paths []string) (files []string, manifest *Folder, err error) {
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			files = append(files, path)
			continue
		}
		folder, err := ReadFolder(path)
		if err != nil {
			return nil, nil, err
		} else if folder != nil {
			files, manifest = append(files, folder.Present()...), folder
			continue
		}
		entries, err := os.ReadDir(path)
		if err != nil {
			return nil, nil, err
		}
		for _, e := range entries {
			if !strings.HasPrefix(e.Name(), ".") && !e.IsDir() {
				files = append(files, filepath.Join(path, e.Name()))
			}
		}
	}
	return files, manifest, nil
}
