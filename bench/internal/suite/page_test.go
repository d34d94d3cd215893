package suite

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestRewrite(t *testing.T) {
	page := func(a string) string {
		return "Prose.\n" + opening("open") + "\n" + opening("a") + a + closing + "\nMore.\n" + opening("b") + "kept" + closing + "\n"
	}
	path := filepath.Join(t.TempDir(), "page.md")
	if err := os.WriteFile(path, []byte(page("old")), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, section := range []string{"a", "a", "open", "absent"} {
		if err := rewrite(path, section, "new"); (err == nil) != (section == "a") {
			t.Errorf("section %s: %v", section, err)
		}
		if got, _ := os.ReadFile(path); string(got) != page("\nnew\n") {
			t.Errorf("after section %s the page is\n%s", section, got)
		}
	}
}

func TestPageHasEverySection(t *testing.T) {
	page, err := os.ReadFile((&Suite{Dir: "../.."}).page())
	if err != nil {
		t.Fatal(err)
	}
	for _, section := range slices.Concat(onPage, onRequest) {
		if _, err := splice(string(page), section.name, ""); err != nil {
			t.Error(err)
		}
	}
	if n := strings.Count(string(page), markStart); n != len(onPage)+len(onRequest) {
		t.Errorf("the page has %d sections, and a run fills %d", n, len(onPage)+len(onRequest))
	}
}

func TestWriteRefusesPartialTables(t *testing.T) {
	for _, s := range []*Suite{{Tiny: true}, {GoOnly: true}, {Only: []string{"vdp"}}} {
		s.Write = true
		if err := s.Run(nil); err == nil || !strings.Contains(err.Error(), "whole tables") {
			t.Errorf("%+v: %v", s, err)
		}
	}
}
