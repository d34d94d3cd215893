package dsl

import (
	"strconv"
	"strings"
)

// quote writes a symbol's statement on one line, for its element of an array. It is made of
// tokens, so it holds no comment and no control character.
func (s *symbol) quote() string { return quoteTokens(s.tokens, s.scope, false) }

func quoteTokens(tokens []token, sc scope, inIndex bool) string {
	var b strings.Builder
	for i := range tokens {
		t := &tokens[i]
		if t.spaced && i > 0 {
			b.WriteByte(' ')
		}
		switch {
		case inIndex && sc.inArray && t.text == "j":
			b.WriteString(strconv.Itoa(sc.j))
		case t.pieces == nil:
			b.WriteString(t.text)
		default:
			for _, piece := range t.pieces {
				b.WriteString(piece.text + piece.index.quote(sc))
			}
			b.WriteString(strings.Repeat("'", t.primes))
		}
	}
	return b.String()
}

// quote gives the digits of a simple index, and otherwise its formula in brackets.
func (x *index) quote(sc scope) string {
	switch {
	case x == nil:
		return ""
	case x.to != nil:
		return strconv.Itoa(sc.j)
	}
	if tokens := x.from.tokens; x.usual {
		v := tokens[len(tokens)-1].value
		if tokens[0].kind == nameToken {
			j := float64(sc.j)
			v = map[string]float64{"j": j, "+": j + v, "-": j - v, "*": j * v}[tokens[len(tokens)/2].text]
		}
		if v >= 0 {
			return strconv.FormatFloat(v, 'f', -1, 64)
		}
	}
	return "[" + quoteTokens(x.from.tokens, sc, true) + "]"
}
