package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
)

// File is a file being written. End it with Commit or Discard.
type File struct {
	name   string // as the caller gave it
	target string // what Commit replaces; empty if the file is written in place
	file   *os.File
	shared bool // a standard stream, which stays open
}

const hiddenPrefix, hiddenSuffix = ".pnodegen-", ".tmp"

// pending holds the names of this process's hidden files.
var pending sync.Map

var beforeHidden atomic.Pointer[func()]

// BeforeHidden has notify called before each hidden file is made. From then on the process must
// call DiscardAll if it is to stop early.
func BeforeHidden(notify func()) { beforeHidden.Store(&notify) }

// Create starts a file at path. A file that it replaces passes on its permissions.
func Create(path string) (*File, error) {
	f := &File{name: path}
	if err := f.open(); err != nil {
		f.Discard()
		return nil, f.explain(err)
	}
	return f, nil
}

// Probe reports what would stop Create, without leaving a trace or waiting for a pipe's reader.
func Probe(path string) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		return nil
	}
	f, err := Create(path)
	if err == nil {
		f.Discard()
	}
	return err
}

func (f *File) open() error {
	old, err := os.Stat(f.name)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if f.file = standardStream(old); f.file != nil {
		f.shared = true
		return nil
	}
	if old != nil && old.IsDir() || f.name != "" && os.IsPathSeparator(f.name[len(f.name)-1]) {
		return errors.New("it is a folder; name a file in it")
	}
	target, descriptor, err := resolve(f.name)
	if old != nil {
		// For a regular file this only proves the right to write, which a rename would not ask for.
		direct, openErr := os.OpenFile(f.name, os.O_WRONLY|os.O_APPEND, 0)
		if openErr != nil || descriptor || !old.Mode().IsRegular() {
			f.file = direct
			return openErr
		}
		_ = direct.Close()
	}
	if err != nil {
		return err
	}
	hidden := filepath.Join(filepath.Dir(target), fmt.Sprintf("%s%016x%s", hiddenPrefix, rand.Uint64(), hiddenSuffix))
	if notify := beforeHidden.Load(); notify != nil {
		(*notify)()
	}
	pending.Store(hidden, nil)
	if f.file, err = os.OpenFile(hidden, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
		pending.Delete(hidden)
		return err
	}
	if f.target = target; old != nil {
		_ = f.file.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	return nil
}

// Atomic reports whether readers see nothing until Commit, as they do for a regular file.
func (f *File) Atomic() bool { return f.target != "" }

// Write appends to the file.
func (f *File) Write(p []byte) (int, error) {
	n, err := f.file.Write(p)
	return n, f.explain(err)
}

// Commit puts the files in place, but only once all are known to be whole.
func Commit(files ...*File) error {
	for _, f := range files {
		defer f.Discard()
	}
	for _, f := range files {
		if f.shared {
			continue
		}
		if err := f.file.Close(); err != nil {
			return f.explain(err)
		}
	}
	for _, f := range files {
		if f.target == "" {
			continue
		}
		if err := os.Rename(f.file.Name(), f.target); err != nil {
			return f.explain(err)
		}
	}
	return nil
}

// Discard drops what was written. After Commit it does nothing.
func (f *File) Discard() {
	if f.file == nil || f.shared {
		return
	}
	_ = f.file.Close()
	if f.target != "" {
		_ = os.Remove(f.file.Name())
		pending.Delete(f.file.Name())
	}
}

// DiscardAll removes every unfinished file, for a process that is about to exit.
func DiscardAll() {
	for name := range pending.Range {
		_ = os.Remove(name.(string))
	}
}

// RemoveStale removes the hidden files that killed processes left in a folder. None may be writing there.
func RemoveStale(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		if strings.HasPrefix(e.Name(), hiddenPrefix) && strings.HasSuffix(e.Name(), hiddenSuffix) {
			_ = os.Remove(filepath.Join(dir, e.Name()))
		}
	}
}

// explain names the caller's file, not the hidden one.
func (f *File) explain(err error) error {
	if err == nil {
		return nil
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("cannot write %s: its folder does not exist", f.name)
	}
	return fmt.Errorf("cannot write %s: %w", f.name, err)
}
