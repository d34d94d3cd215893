package main

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/compiler/inprocess"
	"github.com/pnodegen/pnodegen/internal/format/fitreport"
	"github.com/pnodegen/pnodegen/symdiff"
)

// modelFlags change a model's numbers.
type modelFlags struct {
	settings []inprocess.Setting
	fitted   string
	span     []float64
}

func addFitted(cmd *cobra.Command, target *string) {
	addPath(cmd, target, "fitted", "", "FILE[:EXPERIMENT]", "take the values that 'fit -o FILE.json' saved; --set wins over them")
}

// readModel is readToVary, and adds the values of a saved fit to the settings, but for those that
// are set already. If the fit moved the start, so does the span.
func (f *modelFlags) readModel(cmd *cobra.Command, path string, free []string) (*dsl.Model, error) {
	if f.fitted == "" {
		return readToVary(cmd, path, free, f.settings)
	}
	saved, err := readFitted(cmd, f.fitted)
	if err != nil {
		return nil, err
	}
	if saved.PEtab {
		return nil, usagef("--fitted: %s is the fit of a PEtab problem, and goes with its .yaml file; give single values with --set", f.fitted)
	}
	var fitted []inprocess.Setting
	for _, name := range slices.Sorted(maps.Keys(saved.Set)) {
		fitted = append(fitted, inprocess.Setting{Name: name, Value: saved.Set[name]})
	}
	m, err := readToVary(cmd, path, free, slices.Concat(fitted, f.settings))
	if err != nil {
		return nil, err
	}
	set := map[string]bool{}
	for _, s := range f.settings {
		name, _ := spelled(m, s.Name) // the caller names a stranger
		set[name], set[s.Name] = true, true
	}
	for _, s := range fitted {
		if _, err := m.Resolve(s.Name); err != nil && !set[s.Name] && !m.Holds(s.Name, s.Value) {
			return nil, fmt.Errorf("--fitted: %s is a fit of another model: %w", f.fitted, err)
		} else if !set[s.Name] {
			f.settings = append(f.settings, s)
		}
	}
	if f.span == nil && saved.Start != m.T0 {
		f.span = []float64{saved.Start, saved.Start + (m.T1 - m.T0)}
	}
	return m, nil
}

// stateOrParam takes x(0) for x.
func stateOrParam(typed string) string { return strings.TrimSuffix(strings.TrimSpace(typed), "(0)") }

// spelled returns the model's spelling of a parameter or a state. A state keeps its name even
// where a parameter stands in for it.
func spelled(m *dsl.Model, typed string) (string, error) {
	name := stateOrParam(typed)
	switch slot, err := m.Resolve(name); {
	case err != nil:
		return "", err
	case slot.Buffer == symdiff.StateBuffer:
		return m.States[slot.Index].Name, nil
	case slices.ContainsFunc(m.States, func(s dsl.State) bool { return s.Name == name }):
		return name, nil
	default:
		return m.Params[slot.Index].Name, nil
	}
}

func readFitted(cmd *cobra.Command, source string) (*fitreport.Saved, error) {
	path, experiment := splitFitted(source)
	saved, err := fitreport.ReadSaved(path, experiment)
	if err != nil {
		return nil, fmt.Errorf("--fitted: %w", err)
	}
	if !saved.Converged {
		cmd.PrintErrf("pnodegen: warning: the fit in %s did not converge\n", path)
	}
	return saved, nil
}

// splitFitted cuts at the first colon that ends a file's name, since paths may hold colons too.
func splitFitted(source string) (path, experiment string) {
	for i, r := range source {
		if r != ':' {
			continue
		}
		if info, err := os.Stat(source[:i]); err == nil && !info.IsDir() {
			return source[:i], strings.TrimSpace(source[i+1:])
		}
	}
	return source, ""
}
