package main

import (
	"cmp"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pnodegen/pnodegen/internal/base/atomicfile"
	"github.com/pnodegen/pnodegen/internal/base/progress"
	"github.com/pnodegen/pnodegen/internal/format/chart"
	"github.com/pnodegen/pnodegen/internal/format/output"
	"github.com/pnodegen/pnodegen/internal/format/results"
)

// stdoutName stands for the standard output in place of a file's name.
const stdoutName = "-"

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// namedFile is a file on the command line. Its path is empty if it was not given.
type namedFile struct{ role, path string }

func (f *solveFlags) checkFiles(model string, more ...namedFile) error {
	fitted, _ := splitFitted(f.fitted)
	inputs := append(more, namedFile{"the model", model}, namedFile{"--grid", f.grid}, namedFile{"--fitted", fitted})
	return checkOutputs(inputs, f.output, f.plot, namedFile{"--partial", f.partial})
}

// checkOutputs makes sure that each output can be written, and would replace no input and no
// other output.
func checkOutputs(inputs []namedFile, output, plot string, more ...namedFile) error {
	switch ext := extension(output); {
	case plot != "" && extension(plot) != ".png" && extension(plot) != ".svg":
		return usagef("--plot: %s must end in .png or .svg", plot)
	case ext == ".png" || ext == ".svg":
		return usagef("-o writes numbers; for a picture, use --plot %s", output)
	}
	files := slices.Concat(inputs, []namedFile{{"-o", output}, {"--plot", plot}}, more)
	for i, file := range files {
		if i < len(inputs) || file.path == "" || file.path == stdoutName {
			continue
		}
		for _, other := range files[:i] {
			if other.path != "" && atomicfile.Same(file.path, other.path) {
				return usagef("%s %s would overwrite the file of %s; choose another name", file.role, file.path, other.role)
			}
		}
		if extension(file.path) == ".ode" {
			return usagef("%s %s is named like a model; choose another name", file.role, file.path)
		}
		if err := atomicfile.Probe(file.path); err != nil {
			return err
		}
	}
	return nil
}

// batch is output files that appear together, or not at all.
type batch struct {
	stdout io.Writer
	files  []*atomicfile.File
}

func (b *batch) add(path string, write func(io.Writer) error) error {
	if path == stdoutName {
		return write(b.stdout)
	}
	file, err := atomicfile.Create(path)
	if err != nil {
		return err
	}
	b.files = append(b.files, file)
	return write(file)
}

// finish commits the files unless err is a failure, and returns what went wrong.
func (b *batch) finish(err error) error {
	if err == nil || closedPipe(err) {
		return cmp.Or(atomicfile.Commit(b.files...), err)
	}
	for _, file := range b.files {
		file.Discard()
	}
	return err
}

// write writes the picture, if there is one, and the rows.
func (f *solveFlags) write(cmd *cobra.Command, sol *results.Table, figure *chart.Figure) error {
	b := batch{stdout: cmd.OutOrStdout()}
	if figure != nil {
		bar := f.startBar(cmd, "drawing")
		err := b.add(f.plot, func(w io.Writer) error { return figure.Draw(w, sol) })
		if bar.Stop(); err != nil && !closedPipe(err) {
			return b.finish(err)
		}
	}
	return b.finish(f.addRows(cmd, &b, cmp.Or(f.output, stdoutName), sol, nil))
}

func (f *solveFlags) isJSON(path string) bool {
	return f.format == "json" || f.format == "" && extension(path) == ".json"
}

// addRows writes a solution, or the part of one that comes before a failure.
func (f *solveFlags) addRows(cmd *cobra.Command, b *batch, path string, sol *results.Table, failure error) error {
	json := f.isJSON(path)
	if _, notes := output.Header(sol.States, sol.AuxNames); !json && sol.Headings == nil {
		for _, note := range notes {
			cmd.PrintErrln("pnodegen: warning:", note)
		}
	}
	return b.add(path, func(w io.Writer) error {
		var bar *progress.Bar
		if file, ok := w.(*atomicfile.File); ok && file.Atomic() { // other rows may reach the terminal
			bar = f.startBar(cmd, "writing")
		}
		defer bar.Stop()
		out := output.Writer{W: w, Threads: f.Threads, Progress: func(done float64) { bar.Update("writing", done) }}
		if json {
			return out.JSON(cmd.Context(), sol, failure)
		}
		return out.CSV(cmd.Context(), sol)
	})
}
