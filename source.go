package pnodegen

import (
	"context"
	"fmt"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/format/sbml"
)

// maxSBML is larger than maxBytes, since most of such a file is markup and notes.
const maxSBML = 8 << 20

// read checks a model in either language, and gives it the outputs that were asked for.
func read(ctx context.Context, text string, opts CompileOptions, set map[string]float64) (*dsl.Model, error) {
	parse, limit := parseODE, maxBytes
	if isSBML(text) {
		parse, limit = parseSBML, maxSBML
	}
	if len(text) > limit {
		return nil, fmt.Errorf("the model is larger than the limit of %d KiB", limit>>10)
	}
	m, err := parse(ctx, []byte(text), opts, set)
	if err != nil || opts.Columns == nil {
		return m, err
	}
	return m.WithOutputs(opts.Columns)
}

func isSBML(text string) bool { return sbml.Is([]byte(text[:min(len(text), maxBytes)])) }

func parseODE(ctx context.Context, text []byte, opts CompileOptions, set map[string]float64) (*dsl.Model, error) {
	read := dsl.Options{Tables: map[string]dsl.Table{}, Set: set}
	for name, t := range opts.Tables {
		read.Tables[name] = dsl.Table{X: t.X, Y: t.Y}
	}
	return read.Parse(ctx, "model", text)
}

func parseSBML(ctx context.Context, text []byte, opts CompileOptions, set map[string]float64) (*dsl.Model, error) {
	document, err := sbml.Parse("model", text, opts.Files)
	if err != nil {
		return nil, err
	}
	return document.Model(ctx, sbml.Options{Set: set})
}
