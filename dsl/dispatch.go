package dsl

import (
	"strings"

	"github.com/pnodegen/pnodegen/internal/base/suggest"
)

// readStatements sorts the lines into groups and settings.
func (p *parser) readStatements(lines []line) {
	for _, l := range lines {
		before := len(p.errors)
		if done := p.readLine(l); done || p.halted {
			return
		}
		if len(p.errors) > before {
			p.excuse(l)
		}
	}
}

// excuse keeps a line that was refused from causing more errors.
func (p *parser) excuse(l line) {
	for word := range wordsOf(l.text) {
		p.excused[word], p.excused[strings.TrimPrefix(word, "d")] = true, true
	}
}

func (p *parser) readLine(l line) (done bool) {
	word := firstWord(l.text)
	assigns := strings.Contains(l.text, "=")
	switch {
	case isPercentComment(l.text):
		p.block = nil
		return false
	case l.swallowed && !assigns && word != "time" && word != "order" && !doneKeyword.matches(word):
		p.warn(l.pos(0), `start it with #, or remove the \ above`, `this line is read as part of the comment above, which has a \`)
		return false
	case l.swallowed:
		p.differs(l.pos(0), `start it with #, or remove the \ above`, `this line is read, but XPPAUT joins it to the comment above, which has a \`)
	}
	if strings.Contains(l.text, "{") && word != "set" {
		if at := integralSign().FindStringIndex(l.text); at != nil {
			p.refuse(l.pos(at[0]), integrals)
			return false
		}
	}
	switch {
	case isDone(word, l):
		return true
	case l.text[0] == '{' && len(p.errors) > 0: // the rows of a Markov process
	case l.text[0] == '%':
		p.readBlock(l.from(1))
	case l.text[0] == '@':
		p.readOptions(l)
	case p.readForm(l):
	case word != "":
		p.readKeywordLine(word, l)
	default:
		p.readDefinition(l)
	}
	return false
}

func (p *parser) readKeywordLine(word string, l line) {
	rest := l.from(len(word))
	switch {
	case paramKeyword.matches(word):
		p.readList(paramKind, l, rest)
	case numberKeyword.matches(word):
		p.readList(numberKind, l, rest)
	case initKeyword.matches(word):
		p.readList(initKind, l, rest)
	case auxKeyword.matches(word):
		p.readList(auxKind, l, rest)
	case word == "time":
		p.readTime(l.pos(0), rest)
	case word == "order":
		p.readOrder(l.pos(0), rest)
	case word == "scale" && p.dialect != xppDialect:
		p.readScale(l.pos(0), rest)
	case interfaceKeyword.matches(word):
	case boundaryKeyword.matches(word) && !strings.Contains(l.text, "="):
		p.readXPPCondition(l, rest)
	default:
		if f, found := unsupportedFeature(word); found && rest.text != "" {
			p.refuse(l.pos(0), f)
			return
		}
		remedy := "a line is an equation such as x' = -x, or starts with param, init, time, order or aux; a comment starts with #"
		if near, ok := suggest.Closest(word, []string{"param", "init", "time", "order", "aux", "number", "done", "when", "history", "table", "solve", "boundary"}); ok {
			remedy = "did you mean " + near + "?"
		} else if word == "end" {
			remedy = "write done, or nothing"
		}
		p.fail(l.pos(0), remedy, "unknown keyword %.40q", l.text[:len(word)])
	}
}

func (p *parser) readBlock(l line) {
	tokens, ok := p.lex(l)
	if !ok {
		return
	}
	if len(tokens) != 1 || tokens[0].kind != indexToken || tokens[0].span() == nil {
		p.fail(l.pos(0), "write %[1..9] on a line of its own", "cannot read the range of this block")
		return
	}
	if p.block != nil {
		p.fail(l.pos(0), "close the block above with a line that holds only %", "blocks do not nest")
	}
	p.block = &group{span: tokens[0].span()}
	p.groups = append(p.groups, p.block)
}
