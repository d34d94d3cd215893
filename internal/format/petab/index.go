package petab

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"

	"github.com/pnodegen/pnodegen/internal/format/sheet"
	"github.com/pnodegen/pnodegen/internal/format/textfile"
)

const maxIndexBytes = 1 << 20

// files is what the YAML file names.
type files struct {
	Model        paths `yaml:"sbml_files"`
	Conditions   paths `yaml:"condition_files"`
	Observables  paths `yaml:"observable_files"`
	Measurements paths `yaml:"measurement_files"`
	Parameters   paths `yaml:"-"`
}

// paths is one name or a list of them.
type paths []string

func (p *paths) UnmarshalYAML(n *yaml.Node) error {
	if n.Kind == yaml.ScalarNode {
		*p = paths{n.Value}
		return nil
	}
	return n.Decode((*[]string)(p))
}

func readIndex(path string) (*files, error) {
	src, err := textfile.Read(path, maxIndexBytes)
	if err != nil {
		return nil, err
	}
	f, err := parseIndex(src, filepath.Dir(path))
	return f, sheet.Located(path, err)
}

func parseIndex(src []byte, dir string) (*files, error) {
	text, err := sheet.Decode(src, maxIndexBytes)
	if err != nil {
		return nil, err
	}
	var index struct {
		Version    string    `yaml:"format_version"`
		Parameters paths     `yaml:"parameter_file"`
		Problems   []files   `yaml:"problems"`
		Extensions yaml.Node `yaml:"extensions"`
	}
	err = yaml.Unmarshal([]byte(text), &index)
	switch major, _, _ := strings.Cut(index.Version, "."); {
	case major != "" && major != "1":
		return nil, fmt.Errorf("this is PEtab version %.20s, and only version 1 is read", index.Version)
	case err != nil:
		return nil, fmt.Errorf("this is not a PEtab problem: %.300s", strings.Join(strings.Fields(err.Error()), " "))
	case len(index.Extensions.Content) > 0:
		return nil, sheet.ErrorAt(index.Extensions.Line, "extensions of PEtab are not supported")
	case len(index.Problems) == 0:
		return nil, errors.New(`this is not a PEtab problem: it has no list of "problems"`)
	case len(index.Problems) > 1 || len(index.Problems[0].Model) > 1:
		return nil, errors.New("a problem with several models is not supported")
	}
	f := &index.Problems[0]
	f.Parameters = index.Parameters
	keys := []string{"sbml_files", "parameter_file", "condition_files", "observable_files", "measurement_files"}
	for i, list := range []paths{f.Model, f.Parameters, f.Conditions, f.Observables, f.Measurements} {
		if len(list) == 0 || len(list) > maxFiles {
			return nil, fmt.Errorf("%s must name from 1 to %d files", keys[i], maxFiles)
		}
		for k, name := range list {
			if strings.Contains(name, "://") {
				return nil, fmt.Errorf("%.200s is an address, and nothing is downloaded; save the file beside this one", name)
			}
			if list[k] = filepath.FromSlash(name); !filepath.IsAbs(list[k]) {
				list[k] = filepath.Join(dir, list[k])
			}
			if slices.Contains(list[:k], list[k]) {
				return nil, fmt.Errorf("%s names %.200s twice", keys[i], name)
			}
		}
	}
	return f, nil
}
