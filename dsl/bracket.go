package dsl

import "strings"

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
