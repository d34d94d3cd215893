package pnodegen_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
)

// layers lists the folders from the top down. A package may import its own layer and those below.
var layers = [][]string{
	{"cmd", "bench", "examples", "models", "internal/testkit", "."},
	{"internal/format"},
	{"codegen", "runtime", "internal/ensemble", "internal/fit"},
	{"internal/solver"},
	{"runtime/cuda"},
	{"internal/engine"},
	{"internal/compiler"},
	{"internal/backend", "dsl", "kernels"},
	{"internal/ir", "symdiff", "runtime/abi", "runtime/special"},
	{"internal/base", "internal/format/textfile", "internal/format/sheet", "internal/format/gridfile", "internal/format/timelist"},
}

// layerOf goes by the longest folder that holds dir. It returns -1 if none does.
func layerOf(dir string) int {
	for {
		if i := slices.IndexFunc(layers, func(layer []string) bool { return slices.Contains(layer, dir) }); i >= 0 {
			return i
		}
		if dir = path.Dir(dir); dir == "." {
			return -1
		}
	}
}

// It reads the files, so that those under build tags count too.
func TestImportsPointDown(t *testing.T) {
	modeltest.Must(t, fs.WalkDir(os.DirFS("."), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && name != "." && (entry.Name() == "testdata" || entry.Name()[0] == '.') {
			return fs.SkipDir
		}
		if err != nil || path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			return err
		}
		layer := layerOf(path.Dir(name))
		if layer < 0 {
			t.Errorf("%s is in no layer", name)
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly)
		for _, spec := range file.Imports {
			if dir, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), "github.com/pnodegen/pnodegen"); ours && layerOf(path.Clean("./"+dir)) < layer {
				t.Errorf("%s imports %s, which lies above it", name, spec.Path.Value)
			}
		}
		return err
	}))
}
