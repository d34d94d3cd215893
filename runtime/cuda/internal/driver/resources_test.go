//go:build cuda

package driver_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
	"github.com/pnodegen/pnodegen/runtime/cuda/internal/driver"
	"github.com/pnodegen/pnodegen/runtime/cuda/internal/emulator"
)

// usage is what ptxas says of an entry point.
type usage struct{ registers, spilled, stack string }

var usageLines = regexp.MustCompile(`Function properties for (\w+)\n\s*(\d+) bytes stack frame, (\d+) bytes spill stores.*\n.*Used (\d+) registers`)

// assemble compiles CUDA C with NVIDIA's own NVRTC and ptxas.
func assemble(t *testing.T, source string, arch int) map[string]usage {
	t.Helper()
	ptxas := os.Getenv("PNODEGEN_PTXAS")
	if ptxas == "" {
		t.Skip("needs scripts/with-cuda")
	}
	ptx, err := driver.PTX(source, arch)
	modeltest.Must(t, err)
	path := filepath.Join(t.TempDir(), "kernels.ptx")
	modeltest.Must(t, os.WriteFile(path, []byte(ptx), 0o600))
	log, err := exec.CommandContext(t.Context(), ptxas, "-v", fmt.Sprintf("-arch=sm_%d", arch), path, "-o", path+".cubin").CombinedOutput()
	if err != nil {
		t.Fatalf("ptxas: %v\n%s", err, log)
	}
	usages := map[string]usage{}
	for _, m := range usageLines.FindAllStringSubmatch(string(log), -1) {
		usages[m[1]] = usage{m[4], m[3], m[2]}
	}
	return usages
}

// stepEntries are the entry points that do the work of each step.
var stepEntries = []string{"linearise_points", "fold_chunks", "filter_chunks", "smooth_chunks"}

var operationLines = regexp.MustCompile(`// (\w+) .* It has (\d+ [a-z ]+)\.`)

// With -v, this prints the figures in docs/gpu.md.
func TestNVIDIACompilesTheBundledModels(t *testing.T) {
	emulator.Set(t, "NVRTC", "1")
	check := func(name string, order int, maySpill bool) {
		source := modeltest.Program(t, modeltest.Read(t, "models/"+name+".ode"), order).CUDA()
		var operations []string
		for _, m := range operationLines.FindAllStringSubmatch(source, -1) {
			operations = append(operations, m[1]+" "+m[2])
		}
		t.Logf("%s at order %d: %s", name, order, strings.Join(operations, ", "))
		for _, arch := range []int{70, 80, 90} {
			t.Run(fmt.Sprintf("%s.%d.sm_%d", name, order, arch), func(t *testing.T) {
				t.Parallel()
				usages := assemble(t, source, arch)
				t.Log("registers, bytes spilled and bytes of stack:", usages)
				for _, entry := range stepEntries {
					if u, ok := usages[entry]; !ok || !maySpill && u.spilled != "0" {
						t.Errorf("%s: found is %v, and it spills %s bytes", entry, ok, u.spilled)
					}
				}
			})
		}
	}
	check("vdp", 2, false)
	for _, path := range modeltest.Glob(t, "models/*.ode") {
		check(strings.TrimSuffix(filepath.Base(path), ".ode"), 3, true)
	}
}

// With -v, this prints the figures in docs/gpu.md.
func TestNVIDIACompilesTheMembers(t *testing.T) {
	emulator.Set(t, "NVRTC", "1")
	for path, archs := range map[string][]int{
		"models/lorenz.ode": {70, 80, 90}, "testdata/classic/hodgkin-huxley.ode": {70}, "testdata/classic/relay.ode": {70},
	} {
		source := modeltest.Program(t, modeltest.Read(t, path), 0).MembersCUDA()
		for _, arch := range archs {
			t.Run(fmt.Sprintf("%s.sm_%d", filepath.Base(path), arch), func(t *testing.T) {
				t.Parallel()
				usages := assemble(t, source, arch)
				if t.Log("registers, bytes spilled and bytes of stack:", usages); usages["ride_explicit"].registers == "" || usages["ride_implicit"].registers == "" {
					t.Error("an entry point is missing")
				}
			})
		}
	}
}
