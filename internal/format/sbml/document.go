package sbml

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"unicode/utf8"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/format/textfile"
)

// Document is an SBML file, which can be translated any number of times, but not concurrently.
// Errors in a file are a dsl.Diagnostics.
type Document struct {
	root  *element
	files fs.FS
}

// Is reports whether a file that starts so is XML, as no .ode file is.
func Is(start []byte) bool {
	start = bytes.TrimLeft(start, " \t\r\n\x00\xef\xbb\xbf\xfe\xff")
	start = bytes.ReplaceAll(start[:min(len(start), 40)], []byte{0}, nil)
	return slices.ContainsFunc([]string{"<?xml", "<sbml", "<!"}, func(mark string) bool { return bytes.HasPrefix(start, []byte(mark)) })
}

// ReadFile reads a file. The models that it refers to must be in its folder or below.
func ReadFile(path string) (*Document, error) {
	text, err := textfile.Read(path, MaxBytes)
	if err != nil {
		return nil, err
	}
	return Parse(path, text, Folder(path))
}

// Folder returns the files that the model at path may refer to.
func Folder(path string) fs.FS { return folder(filepath.Dir(path)) }

// Parse reads the text of a file, whose name is only for messages. Files holds the models that it
// refers to, and may be nil.
func Parse(name string, text []byte, files fs.FS) (*Document, error) {
	file := &source{name: name}
	if len(text) > MaxBytes {
		return nil, refusal(place{file: file}, "", "the file is larger than the limit of %d MiB", MaxBytes>>20)
	}
	if file.text = bytes.TrimPrefix(text, []byte("\ufeff")); !utf8.Valid(text) || bytes.IndexByte(text, 0) >= 0 {
		decoded, _ := textfile.Decode(text)
		file.text = []byte(decoded)
	}
	root, err := parseXML(file)
	if err == nil {
		err = checkContents(root)
	}
	if err != nil {
		return nil, err
	}
	return &Document{root, files}, nil
}

// Kind returns the name of the element of the main model that has an id, such as "species",
// "parameter" or "compartment", or "".
func (d *Document) Kind(id string) string {
	if model := d.root.child("model"); model != nil {
		for e := range model.items("listOfCompartments", "listOfSpecies", "listOfParameters", "listOfReactions") {
			if e.attr("id") == id {
				return e.name
			}
		}
	}
	return ""
}

// Model returns the checked model. Its places are those in the SBML file.
func (d *Document) Model(ctx context.Context, opts Options) (*dsl.Model, error) {
	m, _, err := d.Convert(ctx, opts)
	return m, err
}

// Convert returns the checked model, and the text of an .ode file that states it.
func (d *Document) Convert(ctx context.Context, opts Options) (*dsl.Model, []byte, error) {
	if d.root.child("model") == nil {
		return nil, nil, refusal(d.root.place, "", "the file holds no model")
	}
	w, err := translate(ctx, d, opts)
	if err != nil {
		return nil, nil, err
	}
	m, err := dsl.ParseContext(ctx, d.root.file.name, w.text)
	if w.hasPlaceholder && !opts.placeholderIsRate && (err != nil || startsUndefined(m)) {
		opts.placeholderIsRate = true
		return d.Convert(ctx, opts)
	}
	if faults, ok := errors.AsType[dsl.Diagnostics](err); ok {
		return nil, nil, dsl.Diagnostics(mapped(faults, func(f dsl.Diagnostic) dsl.Diagnostic { return w.origin(f.Pos).say("", "%s", f.Message) }))
	} else if err != nil {
		return nil, nil, err
	}
	m.Warnings, m.AnyOutputs = w.warnings, true
	w.relocate(m)
	for name, v := range opts.Set {
		if q := w.named[name]; q != nil && w.isSet[q.name] {
			m.Hold(name, v)
		}
	}
	for name, q := range w.named {
		if q.initial != nil && q.isState() && q.initial.start.op == opNumber {
			m.Redirect(name, q.initial.name)
		}
	}
	return m, w.text, nil
}

func (w *writer) origin(pos dsl.Pos) place { return w.origins[min(max(pos.Line, 1), len(w.origins))-1] }

// relocate moves a model's places from the translation to the main file.
func (w *writer) relocate(m *dsl.Model) {
	var all []*dsl.Pos
	for i := range m.Params {
		all = append(all, &m.Params[i].Pos)
	}
	for i := range m.States {
		all = append(all, &m.States[i].Pos)
	}
	for i := range m.Aux {
		all = append(all, &m.Aux[i].Pos)
	}
	for i := range m.Events {
		all = append(all, &m.Events[i].Pos)
	}
	for i := range m.Inputs {
		all = append(all, &m.Inputs[i].Pos)
	}
	for i := range m.Constraints {
		all = append(all, &m.Constraints[i].Pos)
	}
	slices.SortFunc(all, func(a, b *dsl.Pos) int { return w.origin(*a).offset - w.origin(*b).offset })
	for _, pos := range all {
		if at := w.origin(*pos); at.file == w.main.root.file {
			*pos = at.pos()
		} else {
			*pos = dsl.Pos{Line: 1, Col: 1}
		}
	}
}
