//go:build cuda

package cuda_test

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
	"github.com/pnodegen/pnodegen/runtime/cuda/internal/emulator"
)

const module = "github.com/pnodegen/pnodegen"

// project is a user's module, in a folder that also holds pnodegen built with the tag cuda.
type project struct {
	*testing.T
	dir string
}

// try runs a command, whose words may start with settings of the environment.
func (p project) try(words ...string) (stdout, stderr string, err error) {
	var out, diagnostics strings.Builder
	cmd := exec.CommandContext(p.Context(), "env", append([]string{"GOWORK=off"}, words...)...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = p.dir, &out, &diagnostics
	err = cmd.Run()
	return out.String(), diagnostics.String(), err
}

func (p project) run(words ...string) string {
	p.Helper()
	out, diagnostics, err := p.try(words...)
	if err != nil {
		p.Fatalf("%v: %v\n%s%s", words, err, out, diagnostics)
	}
	return out
}

func (p project) wantFailure(want string, words ...string) {
	p.Helper()
	if out, diagnostics, err := p.try(words...); err == nil || out != "" || !strings.Contains(diagnostics, want) {
		p.Errorf("%v: want a failure with %q, got %v\n%s%s", words, want, err, out, diagnostics)
	}
}

func (p project) write(name, text string) {
	modeltest.Must(p, os.WriteFile(filepath.Join(p.dir, name), []byte(text), 0o600))
}

func TestPrograms(t *testing.T) {
	dir := t.TempDir()
	p := project{t, dir}
	p.write("go.mod", strings.Replace(modeltest.Read(t, "go.mod"), "module "+module, "module user", 1)+
		fmt.Sprintf("\nrequire %s v0.0.0\nreplace %[1]s => %q\n", module, modeltest.Path()))
	p.write("go.sum", modeltest.Read(t, "go.sum"))
	p.run("go", "-C", modeltest.Path(), "build", "-buildvcs=false", "-tags", "cuda", "-o", dir, "./cmd/pnodegen")
	var references []modeltest.Reference
	for _, r := range modeltest.References(t) {
		if r.Iterated {
			references = append(references, r)
		}
	}
	t.Run("solve", func(t *testing.T) { project{t, dir}.checkSolve(references) })
	t.Run("generated", func(t *testing.T) { project{t, dir}.checkGenerated(references) })
	t.Run("sweep", func(t *testing.T) { project{t, dir}.checkSweep() })
	t.Run("selftest", func(t *testing.T) {
		out := project{t, dir}.run("./pnodegen", "selftest", "--device", "cuda", "--order", "2", "--steps", "2000")
		if count := len(modeltest.Glob(t, "models/*.ode")); strings.Count(out, " ok\n") != count || strings.Count(out, " ms ") != 3*count {
			t.Errorf("want times and a pass for %d models, got\n%s", count, out)
		}
	})
	// Package cu would end these processes as they start, with its own words on standard output.
	t.Run("missing", func(t *testing.T) {
		emulator.Require(t)
		p, vdp := project{t, dir}, modeltest.Path("models/vdp.ode")
		for setting, want := range map[string]string{"PNODEGEN_EMULATOR_DEVICES=0": "sees no GPU", "LD_LIBRARY_PATH=": "was not found; install it"} {
			if _, _, err := p.try(setting, "nvidia-smi"); err == nil {
				continue // this machine has a real driver
			}
			p.wantFailure(want, setting, "./pnodegen", "solve", vdp, "--device", "cuda")
			p.wantFailure(want, setting, "./pnodegen", "selftest")
			p.run(setting, "./pnodegen", "solve", vdp)
		}
	})
}

func (p project) checkSolve(references []modeltest.Reference) {
	for _, r := range references {
		grid := fmt.Sprint("--steps=", r.Options.Steps)
		if r.Options.Grid != nil {
			grid = "--grid=" + modeltest.Path(strings.TrimSuffix(r.Model, ".ode")+".grid")
		}
		var sol solution
		for _, row := range modeltest.Table(p, p.run("./pnodegen", "solve", modeltest.Path(r.Model), "--device=cuda", grid, fmt.Sprint("--order=", r.Order))) {
			var mean, std []float64
			for k := 1; k < len(row); k += 2 {
				mean, std = append(mean, row[k]), append(std, row[k+1])
			}
			sol.T, sol.Mean, sol.Std = append(sol.T, row[0]), append(sol.Mean, mean), append(sol.Std, std)
		}
		r.Check(p, sol.T, sol.Mean, sol.Std)
	}
}

const sweeper = `package main

import ("context"; "fmt"; "` + module + `/runtime"; "` + module + `/runtime/sweep"; "user/decay")

func main() {
	vary := func(values []float64, params *decay.Params, _ *decay.State) { params.K = values[0] }
	for m, err := range decay.New().Sweep(context.Background(), sweep.Values(1, 2), vary, runtime.Options{Device: runtime.CUDA}) {
		fmt.Println(m.Mean[0][0], err)
	}
}
`

// checkSweep looks for exp(-2), from the command and from a generated package.
func (p project) checkSweep() {
	p.write("decay.ode", "par k=1\nx' = -k*x\ninit x=1\ntime 0 to 1")
	p.run("./pnodegen", "decay.ode", "--cuda")
	modeltest.Must(p, os.Mkdir(filepath.Join(p.dir, "sweeper"), 0o700))
	p.write("sweeper/main.go", sweeper)
	for _, words := range [][]string{{"./pnodegen", "sweep", "decay.ode", "--vary", "k=1,2", "--device", "cuda"}, {"go", "run", "-tags", "cuda", "./sweeper"}} {
		if out := p.run(words...); !strings.Contains(out, "0.13533528") {
			p.Errorf("%v prints\n%s", words, out)
		}
	}
}

// program solves with the generated package that its first argument names.
const program = `package main

import ("context"; "encoding/json"; "log"; "os"; "` + module + `/runtime"; %s)

func main() {
	var opts struct{ Steps int; Grid []float64; Device runtime.Device }
	var sol any
	err := json.Unmarshal([]byte(os.Args[2]), &opts)
	switch ctx, opts := context.Background(), (runtime.Options{Steps: opts.Steps, Grid: opts.Grid, Device: opts.Device}); os.Args[1] {
	%s
	}
	if err != nil {
		log.Fatal(err)
	}
	json.NewEncoder(os.Stdout).Encode(sol)
}
`

func (p project) checkGenerated(references []modeltest.Reference) {
	var imports, cases string
	names := map[string]string{}
	generate := func(name, model string, flags ...string) {
		p.run(append([]string{"./pnodegen", modeltest.Path(model), "-o", name}, flags...)...)
		imports += fmt.Sprintf("%s \"user/%[1]s\"; ", name)
		cases += fmt.Sprintf("case %q: sol, err = %[1]s.New().Solve(ctx, opts)\n", name)
	}
	for _, r := range references {
		names[r.Name] = strings.ReplaceAll(r.Name, ".", "")
		generate(names[r.Name], r.Model, "--cuda", fmt.Sprint("--order=", r.Order))
	}
	generate("plain", "models/logistic.ode")
	p.write("main.go", fmt.Sprintf(program, imports, cases))
	p.run("go", "build", "-tags", "cuda", "-o", "with", ".")
	p.run("CGO_ENABLED=0", "go", "build", "-o", "without", ".")

	solve := func(name string, opts map[string]any) (sol solution) {
		text, err := json.Marshal(opts)
		modeltest.Must(p, err)
		modeltest.Must(p, json.Unmarshal([]byte(p.run("./with", name, string(text))), &sol))
		return sol
	}
	for _, r := range references {
		sol := solve(names[r.Name], map[string]any{"Steps": r.Options.Steps, "Grid": r.Options.Grid, "Device": "cuda"})
		r.Check(p, sol.T, sol.Mean, sol.Std)
	}
	const name = "logisticieks2csv"
	for _, steps := range []int{1, 2, 31, 33, 5003, 1 << 19} {
		gpu, cpu := solve(name, map[string]any{"Steps": steps, "Device": "cuda"}), solve(name, map[string]any{"Steps": steps})
		if d := distance(gpu.Mean, cpu.Mean); gpu.Device != "cuda" || !(d <= 1e-9) {
			p.Errorf("at %d steps, %s differs from the CPU by %g", steps, gpu.Device, d)
		}
	}
	p.wantFailure("generate it again with --cuda", "./with", "plain", `{"Device": "cuda"}`)
	p.wantFailure("build it with -tags cuda", "./without", name, `{"Device": "cuda"}`)
	p.run("./without", name, "{}")
}
