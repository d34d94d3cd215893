package codegen

import (
	"strings"

	"github.com/dave/jennifer/jen"
)

// lines sets out a composite literal one item to a line.
var lines = jen.Options{Open: "{", Close: "}", Separator: ",", Multi: true}

// list returns the braces of a composite literal: on one line if it is short.
func list(items []jen.Code) *jen.Statement {
	if len(items) <= 6 {
		return jen.Values(items...)
	}
	return jen.Custom(lines, items...)
}

// doc adds a doc comment for the next declaration.
func doc(f *jen.File, text string) {
	f.Line()
	for _, line := range comment(text) {
		f.Comment(line)
	}
}

// comment returns text as line comments. Those that start with a tab are code.
func comment(text string) []string {
	return collect(strings.Split(text, "\n"), func(line string) string {
		if line == "" || line[0] == '\t' {
			return "//" + line
		}
		return "// " + line
	})
}

// note returns a comment with the model's own text, unless the identifier already says it.
func note(id, text string) jen.Code {
	if strings.EqualFold(id, text) {
		return jen.Null()
	}
	return jen.Comment("// " + plain(text))
}
