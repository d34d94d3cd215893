package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/base/memory"
	"github.com/pnodegen/pnodegen/internal/base/suggest"
	"github.com/pnodegen/pnodegen/internal/compiler/inprocess"
	"github.com/pnodegen/pnodegen/internal/format/sbml"
	"github.com/pnodegen/pnodegen/internal/format/textfile"
	"github.com/pnodegen/pnodegen/models"
)

// readModel parses a model and prints its warnings, which nothing silences. The settings may
// switch its noise off, or stand in for SBML's initial assignments.
func readModel(cmd *cobra.Command, path string, settings ...inprocess.Setting) (*dsl.Model, error) {
	return readToVary(cmd, path, nil, settings)
}

// readToVary is readModel for a command that goes on to give values to the free names.
func readToVary(cmd *cobra.Command, path string, free []string, settings []inprocess.Setting) (*dsl.Model, error) {
	set := map[string]float64{}
	for _, s := range settings {
		set[s.Name] = s.Value
	}
	m, err := parseModel(cmd.Context(), path, sbml.Options{Set: set, Free: free})
	if err == nil {
		warn(cmd, m.Warnings)
	}
	return m, err
}

// parseModel tells SBML from an .ode file by its content.
func parseModel(ctx context.Context, path string, opts sbml.Options) (*dsl.Model, error) {
	src, err := readSource(path)
	if err != nil {
		return nil, err
	}
	if !sbml.Is(src) && extension(path) != ".xml" && extension(path) != ".sbml" {
		return dsl.Options{Set: opts.Set}.ParseSource(path, src)
	}
	memory.HugeHeap()
	document, err := sbml.Parse(path, src, sbml.Folder(path))
	if err != nil {
		return nil, err
	}
	return document.Model(ctx, opts)
}

func readSource(path string) ([]byte, error) {
	src, err := textfile.Read(path, sbml.MaxBytes)
	if err == nil {
		return src, nil
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("the model file %s does not exist%s", path, modelHint(path))
	}
	if info, statErr := os.Stat(path); statErr == nil && info.IsDir() {
		return nil, fmt.Errorf("%s is a folder, not a model file%s", path, modelHint(path))
	}
	return nil, err
}

// modelHint returns the end of a message that names the file that was probably meant, or "".
func modelHint(path string) string {
	dir, name := filepath.Split(filepath.Clean(path))
	name = strings.TrimSuffix(name, ".ode") + ".ode"
	for _, dir := range []string{dir, filepath.Join(dir, "models")} {
		var names []string
		entries, _ := os.ReadDir(filepath.Clean(dir))
		for _, e := range entries {
			if stem, isModel := strings.CutSuffix(e.Name(), ".ode"); isModel {
				names = append(names, stem)
			}
		}
		if near, ok := suggest.Closest(strings.TrimSuffix(name, ".ode"), names); ok {
			return "; did you mean " + filepath.Join(dir, near+".ode") + "?"
		}
	}
	if _, err := fs.Stat(models.Files, name); err == nil {
		return "; that example is models/" + name + " in pnodegen's source folder"
	}
	return ""
}

func warn(cmd *cobra.Command, warnings []dsl.Diagnostic) {
	var text strings.Builder
	for _, w := range warnings {
		w.Message = "warning: " + strings.TrimPrefix(w.Message, "warning: ")
		text.WriteString(w.String() + "\n")
	}
	if text.Len() > 0 {
		cmd.PrintErr(text.String())
	}
}
