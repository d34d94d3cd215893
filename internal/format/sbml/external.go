package sbml

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/pnodegen/pnodegen/dsl"
)

// definition finds the model that an id names in a document, or in a file that it refers to. With no
// id it is the document's main model. It returns nil after an error.
func (t *translator) definition(d *Document, id string, at place) (*Document, *element) {
	for range maxFiles {
		if main := d.root.child("model"); main != nil && (id == "" || main.attr("id") == id) {
			return d, main
		}
		var found *element
		for e := range d.root.items("listOfModelDefinitions", "listOfExternalModelDefinitions") {
			if t.spend(1) && e.attr("id") == id {
				found = e
			}
		}
		if found == nil {
			t.fail(at, "", "%s defines no model %.40q", d.root.file.name, id)
			return nil, nil
		} else if found.name == "modelDefinition" {
			return d, found
		}
		other, err := t.open(d, found.attr("source"))
		if inside, ok := errors.AsType[dsl.Diagnostics](err); ok {
			t.errors = append(t.errors, inside...)
			return nil, nil
		} else if err != nil {
			t.fail(found.place, "", "cannot read the external model %.200q: %v", found.attr("source"), err)
			return nil, nil
		}
		d, id, at = other, found.attr("modelRef"), found.place
	}
	t.fail(at, "", "the external models refer to each other in a circle")
	return nil, nil
}

// open reads the file that a document refers to, once.
func (t *translator) open(from *Document, uri string) (*Document, error) {
	link, err := url.Parse(uri)
	if err != nil {
		link = &url.URL{Path: uri}
	}
	relative := cmp.Or(link.Path, link.Opaque)
	name := path.Join(path.Dir(from.root.file.path), relative)
	switch {
	case link.Scheme != "" && link.Scheme != "file", link.Host != "", path.IsAbs(relative), !fs.ValidPath(name), strings.Contains(name, `\`):
		return nil, errors.New("only files in the model's folder, or below it, are read")
	case t.documents[name] != nil:
		return t.documents[name], nil
	case t.main.files == nil:
		return nil, errors.New("the model was given as text, with no files")
	case len(t.documents) >= maxFiles:
		return nil, fmt.Errorf("the model passes the limit of %d files", maxFiles)
	}
	text, err := readRegular(t.main.files, name, MaxBytes-t.bytes)
	if err != nil {
		return nil, err
	}
	t.bytes += len(text)
	d, err := Parse(filepath.Join(filepath.Dir(t.main.root.file.name), filepath.FromSlash(name)), text, nil)
	if err == nil {
		d.root.file.path, t.documents[name] = name, d
	}
	return d, err
}

func readRegular(files fs.FS, name string, limit int) ([]byte, error) {
	if info, err := fs.Stat(files, name); err != nil {
		return nil, cmp.Or(errors.Unwrap(err), err)
	} else if !info.Mode().IsRegular() {
		return nil, errors.New("it is not a regular file")
	}
	file, err := files.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // only read from
	text, err := io.ReadAll(io.LimitReader(file, int64(limit)+1))
	if len(text) > limit {
		return nil, fmt.Errorf("the model's files pass the limit of %d MiB", MaxBytes>>20)
	}
	return text, err
}

// folder holds the files in a folder and below it. No link leads out of it.
type folder string

func (f folder) Open(name string) (fs.File, error) { return os.OpenInRoot(string(f), name) }

// Stat does not open the file, which for a pipe would wait.
func (f folder) Stat(name string) (fs.FileInfo, error) {
	root, err := os.OpenRoot(string(f))
	if err != nil {
		return nil, err
	}
	defer func() { _ = root.Close() }()
	return root.Stat(name)
}
