package shard

import (
	"bytes"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
)

func written(part Part, seed string) []byte {
	var text bytes.Buffer
	_ = Write(&text, part, &Job{Command: "sweep", Inputs: map[string]string{"the seed": seed}}, func(w io.Writer) (any, error) {
		_, err := io.WriteString(w, "a,b\n1,2\n")
		return 5, err
	})
	return text.Bytes()
}

func parsed(text []byte) (*File, error) {
	f := new(File)
	return f, f.read(io.NewSectionReader(bytes.NewReader(text), 0, int64(len(text))))
}

func TestPartsCoverTheItemsEvenly(t *testing.T) {
	for _, items := range []int64{0, 1, 10, 1 << 53} {
		for _, n := range []int{1, 3, 11, 5000} {
			next := int64(0)
			for k := range n {
				first, count := Part{k + 1, n}.Range(items)
				if extra := count - items/int64(n); first != next || extra < 0 || extra > 1 {
					t.Fatalf("part %d/%d of %d has %d from %d", k+1, n, items, count, first)
				}
				next += count
			}
			if next != items {
				t.Errorf("%d parts hold %d of %d", n, next, items)
			}
		}
	}
}

func TestEveryCutAndChangeIsNoticed(t *testing.T) {
	text := written(Part{2, 3}, "1")
	if f, err := parsed(text); err != nil || f.Part != (Part{2, 3}) || string(text[f.start:][:f.size]) != "a,b\n1,2\n" || string(f.Result) != "5" {
		t.Fatalf("got %+v, %v", f, err)
	}
	for i := range text {
		if _, err := parsed(text[:i]); err == nil || !strings.Contains(err.Error(), "cut short") {
			t.Errorf("a cut to %d bytes gives %v", i, err)
		}
		changed := bytes.Clone(text)
		changed[i] ^= 1
		if _, err := parsed(changed); err == nil {
			t.Errorf("a change in byte %d is missed", i)
		}
	}
	if _, err := parsed(bytes.Repeat(text, 2)); err == nil {
		t.Error("two shards in one file pass")
	}
}

func TestAFolderKnowsItsJob(t *testing.T) {
	f := &Folder{Path: t.TempDir(), N: 3, Job: &Job{Command: "sweep", Inputs: map[string]string{"the seed": "1"}}}
	modeltest.Must(t, f.Save())
	modeltest.Must(t, os.WriteFile(f.Name("1"), written(Part{1, 3}, "2"), 0o666))
	modeltest.Must(t, os.WriteFile(f.Name("3"), written(Part{3, 3}, "1"), 0o666))
	_, err := Gather(t.Context(), []string{f.Path})
	if f.Has(1) || f.Has(2) || !f.Has(3) || err == nil || !strings.Contains(err.Error(), "shard 1/3, is from another job") || !strings.Contains(err.Error(), "missing: 1/3, 2/3") {
		t.Errorf("got %v", err)
	}
}

func TestFingerprints(t *testing.T) {
	type node struct {
		File  string
		Value float64
		Next  *node
	}
	seen := map[string]bool{}
	for _, values := range [][]any{{"ab", "c"}, {"a", "bc"}, {&node{Value: 1}}, {&node{Value: 1, Next: &node{}}}, {map[string]int{"a": 1}}, {map[string]int{"a": 2}}, {nil}, {}} {
		if seen[Fingerprint(values...)] {
			t.Errorf("%v has the fingerprint of another", values)
		}
		seen[Fingerprint(values...)] = true
	}
	if !seen[Fingerprint(&node{File: "elsewhere", Value: 1})] {
		t.Error("the name of a file counts")
	}
}

func FuzzRead(f *testing.F) {
	f.Add(written(Part{1, 2}, "1"))
	f.Fuzz(func(t *testing.T, text []byte) {
		if f, err := parsed(text); err == nil && (f.K < 1 || f.K > f.N || f.start+f.size > int64(len(text))) {
			t.Errorf("got %+v", f)
		}
	})
}
