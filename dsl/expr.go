package dsl

import (
	"errors"
	"strings"

	"github.com/expr-lang/expr/file"
)

// expr is a node of a parsed formula.
type expr struct {
	role role
	tok  *token
	args []*expr
}

// role is the part that a token plays in a formula.
type role uint8

const (
	punctuation role = iota
	operand
	callee
	keywordCall // if()then()else() or sum()of(), whatever the user has named so
	parenthesis // one that groups; it stays in the tree
	prefix
	infix
	conditional
)

// symbolised is a formula as expr-lang gets to see it. Every name and number is "v", so
// none can meet a keyword, and each word has the same width, so a column gives its token.
type symbolised []word

type word struct {
	role role
	tok  *token
}

const wordWidth = 3

// parseWith has expr-lang parse the words, with each operator spelt as one that has the
// precedence that the reading gives it.
func (p *parser) parseWith(r reading, words symbolised, end Pos) *expr {
	b := p.shapes.text[:0]
	for _, w := range words {
		text := w.tok.text
		switch w.role {
		case operand, callee, keywordCall:
			text = "v"
		case parenthesis:
			text = "v("
		case prefix:
			text = r.prefix
		case infix:
			text = r.infix[classOf(w.tok)]
		}
		b = append(append(b, text...), "   "[:wordWidth-len(text)]...)
	}
	p.shapes.text = b
	outline, err := p.shapes.parse()
	if err == nil {
		return words.fill(outline)
	}
	// symbolise leaves only the pairing of ? and : to go wrong.
	if at := (*file.Error)(nil); errors.As(err, &at) && at.From/wordWidth < len(words) && !strings.Contains(at.Message, "EOF") {
		end = words[at.From/wordWidth].tok.pos
	}
	p.fail(end, "a conditional looks like c ? a : b", "? and : do not pair up")
	return nil
}

// fill returns the tree that the words make in a shape.
func (words symbolised) fill(outline shape) *expr {
	nodes, links := make([]expr, len(outline)), make([]*expr, len(outline))
	stack := make([]*expr, 0, 16)
	for i, part := range outline {
		e, first := &nodes[i], len(stack)-part.args
		e.args, links = links[:part.args:part.args], links[part.args:]
		if copy(e.args, stack[first:]); part.word < 0 {
			e.role, e.tok = conditional, e.args[0].tok
		} else {
			e.role, e.tok = words[part.word].role, words[part.word].tok
		}
		stack = append(stack[:first], e)
	}
	return stack[0]
}

// find returns the first node, from the top, that satisfies match.
func (e *expr) find(match func(*expr) bool) *expr {
	if match(e) {
		return e
	}
	for _, a := range e.args {
		if found := a.find(match); found != nil {
			return found
		}
	}
	return nil
}
