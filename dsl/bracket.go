package dsl

import (
	"strings"

	"github.com/pnodegen/pnodegen/symdiff"
)

// findBracketed collects the names such as [S] that the file defines. Any other [S] is an index.
func (p *parser) findBracketed(lines []line) {
	for _, l := range lines {
		for i := range len(l.text) {
			if l.text[i] != '[' || i > 0 && strings.IndexByte(blanks+",!", l.text[i-1]) < 0 {
				continue
			}
			name := bracketed(l.text[i:])
			rest := strings.TrimLeft(l.text[i+len(name):], blanks+"'")
			if name != "" && strings.HasPrefix(rest, "=") && !strings.HasPrefix(rest, "==") {
				if p.bracketed == nil {
					p.bracketed = map[string]bool{}
				}
				p.bracketed[name] = true
			}
		}
	}
}

// bracketed returns the name in square brackets that text starts with, or "".
func bracketed(text string) string {
	inner, opened := strings.CutPrefix(text, "[")
	if !opened || strings.IndexFunc(inner[:min(len(inner), 4)], startsName) != 0 {
		return ""
	}
	if rest := strings.TrimLeftFunc(inner, isWordRune); strings.HasPrefix(rest, "]") {
		return text[:len(text)-len(rest)+1]
	}
	return ""
}

// isPaired reports one of S and [S], if both are defined. Such a name is there to be asked for.
func (p *parser) isPaired(name string) bool {
	plain := strings.Trim(name, "[]")
	return p.bracketed["["+plain+"]"] && p.values.exact[plain] != nil
}

// Paired takes a name S or [S] that is defined as the other one, times or over a factor. It returns
// that other name and how many times as large the given one is, or else "".
func (m *Model) Paired(name string) (other string, ratio *symdiff.Node) {
	name = plainName(name)
	n := m.named[name]
	if other = strings.Trim(name, "[]"); other == name {
		other = "[" + name + "]"
	}
	isOther := func(a *symdiff.Node) bool {
		return a.Op == symdiff.Load && (a == m.named[other] || a.Slot.Buffer == symdiff.StateBuffer && m.States[a.Slot.Index].Name == other)
	}
	g := symdiff.NewGraph() // the model's own is shared
	own := func(a *symdiff.Node) *symdiff.Node {
		return g.Import([]*symdiff.Node{a}, func(s symdiff.Slot) *symdiff.Node { return g.Load(s.Buffer, s.Index) })[0]
	}
	switch {
	case n == nil:
	case isOther(n):
		return other, g.Const(1)
	case n.Op == symdiff.Div && isOther(n.Args[0]):
		return other, g.Div(g.Const(1), own(n.Args[1]))
	case n.Op == symdiff.Mul && isOther(n.Args[0]):
		return other, own(n.Args[1])
	case n.Op == symdiff.Mul && isOther(n.Args[1]):
		return other, own(n.Args[0])
	}
	return "", nil
}
