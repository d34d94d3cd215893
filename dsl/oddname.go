package dsl

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// findOddNames collects names such as 2nd, k-1 or Ca++. XPPAUT has no rule for names: it finds
// them in a formula by the longest match with those that the file defines.
func (p *parser) findOddNames(lines []line) {
	for _, l := range lines {
		word, rest, isCommand := cutCommand(l)
		switch list, _ := listCommand(word); {
		case l.text[0] == '@' || l.text[0] == '%':
		case !isCommand && strings.Contains(rest.text, "="):
			name := l.slice(0, len(l.text)-len(rest.text))
			if name.text != "" && (name.text[0] == '!' || name.text[0]|0x20 == 'd' && rest.text[0] == '/') {
				if name = name.from(1); p.noteName(name) && l.text[0] != '!' {
					p.oddNames = append(p.oddNames, "d"+name.text)
				}
			} else {
				p.noteName(name)
			}
		case isCommand && (list == "par" || list == "number"):
			for _, item := range listItems(rest) {
				if eq := strings.IndexByte(item.text, '='); eq > 0 {
					p.noteName(item.slice(0, eq))
				}
			}
		}
	}
	slices.SortStableFunc(p.oddNames, func(a, b string) int { return len(b) - len(a) })
}

// noteName admits only what stays plain text in a CSV heading and in a comment of generated code.
func (p *parser) noteName(name line) (odd bool) {
	const maxOddNames = 200
	first, _ := utf8.DecodeRuneInString(name.text)
	foreign := func(r rune) bool { return !continuesName(r) && !strings.ContainsRune("+-$%&~^@?", r) }
	switch {
	case !isWordRune(first), strings.ContainsFunc(name.text, foreign), !strings.ContainsFunc(name.text, startsName):
	case numberLength(name.text) == len(name.text), len(name.text) > maxNameLength, len(p.oddNames) >= maxOddNames:
	case !p.isName(name):
		p.warn(name.pos(0), "use letters, digits and _, and start with a letter", "as in XPPAUT, %s is read as one name", name.text)
		p.oddNames = append(p.oddNames, name.text)
		return true
	}
	return false
}

// oddLength measures the odd name that text starts with, unless a longer word or number does.
func (p *parser) oddLength(text string) int {
	if name := bracketed(text); p.bracketed[name] {
		return len(name)
	}
	for _, name := range p.oddNames {
		if n := len(name); n <= len(text) && strings.EqualFold(text[:n], name) {
			if next, _ := utf8.DecodeRuneInString(text[n:]); !continuesName(next) && numberLength(text) < n {
				return n
			}
		}
	}
	return 0
}
