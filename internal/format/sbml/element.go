package sbml

import (
	"encoding/xml"
	"iter"
	"strings"
)

// element is a node of the XML tree. Names have lost their prefixes: those of SBML's core, of comp
// and of MathML do not meet, and no others get here.
type element struct {
	place
	name     string
	attrs    []xml.Attr
	children []*element
	text     string // with a separator for each <sep/>
}

const separator = "|"

// addText keeps only the text of names and numbers.
func (e *element) addText(text string) error {
	if e.name != "ci" && e.name != "cn" {
		return nil
	}
	if e.text += text; len(e.text) > maxWord {
		return refusal(e.place, "", "the text of <%s> passes the limit of %d characters", e.name, maxWord)
	}
	return nil
}

// attr returns "" for an attribute that is absent.
func (e *element) attr(name string) string {
	for i := range e.attrs {
		if e.attrs[i].Name.Local == name {
			return strings.TrimSpace(e.attrs[i].Value)
		}
	}
	return ""
}

// child returns nil if there is none, or if e is nil.
func (e *element) child(name string) *element {
	if e != nil {
		for _, c := range e.children {
			if c.name == name {
				return c
			}
		}
	}
	return nil
}

// items yields the children of the lists with these names.
func (e *element) items(lists ...string) iter.Seq[*element] {
	return func(yield func(*element) bool) {
		for _, name := range lists {
			for _, list := range e.children {
				for i := 0; list.name == name && i < len(list.children); i++ {
					if !yield(list.children[i]) {
						return
					}
				}
			}
		}
	}
}

// walk visits what lies below e, outside formulas, and below each element only if visit says so.
func (e *element) walk(visit func(*element) bool) {
	for _, c := range e.children {
		if c.name != "math" && visit(c) {
			c.walk(visit)
		}
	}
}
