package shard

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
)

const (
	// Format is the version of shards. Raise it with any change to them, or to a command's body.
	Format = 1

	magic     = "# pnodegen shard "
	firstLine = magic + "%d/%d, format %d\n"
	// The last line has the size of the body, and then the checksum.
	sizeText, sumText = "# end %016x ", "%08x\n"
	sumSize           = 8 + 1
	lastSize          = int64(len("# end ") + 16 + 1 + sumSize)
	maxLine           = 256 << 20 // of JSON
)

// checked counts and sums what passes through it.
type checked struct {
	w    io.Writer
	size int64
	sum  uint32
}

func (c *checked) Write(p []byte) (int, error) {
	c.size, c.sum = c.size+int64(len(p)), crc32.Update(c.sum, crc32.MakeTable(crc32.Castagnoli), p)
	return c.w.Write(p)
}

func (c *checked) comment(v any) error {
	text, err := json.Marshal(v)
	if err == nil && len(text) > maxLine-3 {
		err = fmt.Errorf("the description of the job is larger than %d MiB", maxLine>>20)
	}
	if err == nil {
		_, err = fmt.Fprintf(c, "# %s\n", text)
	}
	return err
}

// Write writes a shard around what body writes, which must be whole lines, and returns.
func Write(w io.Writer, part Part, job *Job, body func(io.Writer) (result any, err error)) error {
	out := &checked{w: w}
	if _, err := fmt.Fprintf(out, firstLine, part.K, part.N, Format); err != nil {
		return err
	}
	if err := out.comment(job); err != nil {
		return err
	}
	start := out.size
	result, err := body(out)
	if err != nil {
		return err
	}
	size := out.size - start
	if err := out.comment(result); err != nil {
		return err
	}
	if _, err := fmt.Fprintf(out, sizeText, size); err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, sumText, out.sum)
	return err
}

// File is a shard that was found whole.
type File struct {
	Path string
	Part
	Job    *Job
	Result json.RawMessage

	start, size int64 // of the body
}

// Open reads a file to its end, and checks it. With an error it returns the Part, if that is known.
func Open(path string) (*File, error) {
	info, err := os.Stat(path)
	if err != nil {
		return new(File), err
	}
	if !info.Mode().IsRegular() {
		return new(File), fmt.Errorf("%s is no regular file; shards are checked before they are merged, and so read twice", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return new(File), err
	}
	defer func() { _ = file.Close() }()
	f := &File{Path: path}
	if err := f.read(io.NewSectionReader(file, 0, info.Size())); err != nil {
		if f.N > 0 {
			return f, fmt.Errorf("%s, shard %v, %w", path, f.Part, err)
		}
		return f, fmt.Errorf("%s %w", path, err)
	}
	return f, nil
}

var (
	errCut     = errors.New("is cut short, or has something added to its end; run it again")
	errDamaged = errors.New("is damaged or was edited; run it again")
)

func (f *File) read(r *io.SectionReader) error {
	lines := bufio.NewReader(io.NewSectionReader(r, 0, maxLine))
	first, err := lines.ReadSlice('\n')
	if errors.Is(err, io.EOF) && bytes.HasPrefix([]byte(magic), first[:min(len(first), len(magic))]) {
		return errCut
	}
	var part Part
	var format int
	if _, err := fmt.Sscanf(string(first), firstLine, &part.K, &part.N, &format); err != nil || part.K < 1 || part.K > part.N || part.N > MaxShards {
		return errors.New("is not a shard; those are written with --shard K/N")
	}
	if f.Part, f.start = part, int64(len(first)); format != Format {
		return fmt.Errorf("has the format %d, and this pnodegen reads %d; merge it with the one that wrote it", format, Format)
	}
	end, sum := max(0, r.Size()-lastSize), uint32(0)
	last, _ := io.ReadAll(io.NewSectionReader(r, end, lastSize))
	_, _ = fmt.Sscanf(string(last), sizeText+sumText, &f.size, &sum)
	if string(last) != fmt.Sprintf(sizeText+sumText, f.size, sum) {
		return errCut
	}
	all := &checked{w: io.Discard}
	if _, err := io.CopyBuffer(all, io.NewSectionReader(r, 0, r.Size()-sumSize), make([]byte, min(end+1, 256<<10))); err != nil {
		return fmt.Errorf("cannot be read: %w", err)
	}
	if all.sum != sum {
		return errDamaged
	}
	job, _ := lines.ReadBytes('\n')
	f.start += int64(len(job))
	rest := end - f.start - f.size
	if f.size < 0 || rest < 0 || rest > maxLine {
		return errDamaged
	}
	result, _ := io.ReadAll(io.NewSectionReader(r, end-rest, rest))
	f.Job = new(Job)
	if json.Unmarshal(bytes.TrimPrefix(job, []byte("#")), f.Job) != nil || json.Unmarshal(bytes.TrimPrefix(result, []byte("#")), &f.Result) != nil {
		return errDamaged
	}
	return nil
}

// Body has use read the body.
func (f *File) Body(use func(*io.SectionReader) error) error {
	file, err := os.Open(f.Path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	return use(io.NewSectionReader(file, f.start, f.size))
}
