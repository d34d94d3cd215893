package fitreport

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/pnodegen/pnodegen/internal/format/sheet"
	"github.com/pnodegen/pnodegen/internal/format/textfile"
)

const maxSavedBytes = 64 << 20

// Saved is what a fit found for one experiment.
type Saved struct {
	Name             string
	Start            float64
	Set              map[string]float64
	Converged, PEtab bool `json:"-"`
}

// ReadSaved reads an experiment from the JSON of a fit. The name may be empty if there is only one.
// Of a PEtab problem it returns the estimates.
func ReadSaved(path, experiment string) (*Saved, error) {
	src, err := textfile.Read(path, maxSavedBytes)
	if err != nil {
		return nil, err
	}
	saved, err := parseSaved(src, experiment)
	return saved, sheet.Located(path, err)
}

func parseSaved(src []byte, experiment string) (*Saved, error) {
	text, err := sheet.Decode(src, maxSavedBytes)
	if err != nil {
		return nil, err
	}
	var file struct {
		Version     int
		Converged   *bool
		Estimates   map[string]struct{ Value float64 }
		Experiments []Saved
	}
	err = json.Unmarshal([]byte(text), &file)
	switch {
	case file.Version > Version:
		return nil, fmt.Errorf("this fit is of version %d, and this pnodegen reads version %d", file.Version, Version)
	case err != nil:
		return nil, fmt.Errorf("this is not the JSON of a fit (%w); save one with -o FILE.json", err)
	case file.Version < 1 || len(file.Experiments) == 0:
		return nil, errors.New("this is not the JSON of a fit; save one with -o FILE.json")
	}
	converged := file.Converged == nil || *file.Converged
	if file.Experiments[0].Set == nil {
		all := &Saved{Set: map[string]float64{}, Converged: converged, PEtab: true}
		for name, e := range file.Estimates {
			all.Set[name] = e.Value
		}
		return all, nil
	}
	var names []string
	for _, e := range file.Experiments {
		if names = append(names, e.Name); e.Name != experiment && (experiment != "" || len(file.Experiments) > 1) {
			continue
		}
		e.Converged = converged
		return &e, nil
	}
	return nil, fmt.Errorf("add a colon and one of the experiments to the file's name: %.200s", strings.Join(names, ", "))
}
