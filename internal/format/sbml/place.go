package sbml

import (
	"bytes"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/pnodegen/pnodegen/dsl"
)

// source is the text of one file, in UTF-8.
type source struct {
	name string
	path string // within the model's folder
	text []byte

	// Places are mostly asked for in ascending order, so counting resumes from the last one.
	offset int
	pos    dsl.Pos
}

// place is where an element starts.
type place struct {
	file   *source
	offset int
}

func (p place) pos() dsl.Pos {
	s := p.file
	if p.offset < s.offset || s.pos.Line == 0 {
		s.offset, s.pos = 0, dsl.Pos{Line: 1, Col: 1}
	}
	passed := s.text[s.offset:p.offset]
	if last := bytes.LastIndexByte(passed, '\n'); last >= 0 {
		s.pos, passed = dsl.Pos{Line: s.pos.Line + bytes.Count(passed, []byte{'\n'}), Col: 1}, passed[last+1:]
	}
	s.offset, s.pos.Col = p.offset, s.pos.Col+utf8.RuneCount(passed)
	return s.pos
}

func (p place) say(remedy, format string, args ...any) dsl.Diagnostic {
	text := p.file.text
	line, _, _ := bytes.Cut(text[bytes.LastIndexByte(text[:p.offset], '\n')+1:], []byte{'\n'})
	if len(line) > maxToken { // the whole file may be one line
		line = nil
	}
	return dsl.Diagnostic{
		File: p.file.name, Pos: p.pos(), Source: string(bytes.TrimRight(line, "\r")),
		Message: printable(fmt.Sprintf(format, args...)), Remedy: remedy,
	}
}

// reporter collects what is wrong, once for each place even if submodels repeat it.
type reporter struct {
	errors, warnings dsl.Diagnostics
	seen             []place
	halted           bool // a limit was passed: stop working
}

func (r *reporter) add(list *dsl.Diagnostics, at place, remedy, format string, args []any) {
	if !r.halted && len(*list) < maxDiagnostics && (!slices.Contains(r.seen, at) || list == &r.errors && r.errors == nil) {
		r.seen, *list = append(r.seen, at), append(*list, at.say(remedy, format, args...))
	}
}

func (r *reporter) fail(at place, remedy, format string, args ...any) {
	r.add(&r.errors, at, remedy, format, args)
}

func (r *reporter) halt(at place, format string, args ...any) {
	r.fail(at, "", format, args...)
	r.halted = true
}

func (r *reporter) warn(at place, remedy, format string, args ...any) {
	r.add(&r.warnings, at, remedy, format, args)
}
