package dsl

import "strings"

// clauses lists the words that must follow the first parentheses of XPPAUT's two keyword forms.
var clauses = map[string][]string{"if": {"then", "else"}, "sum": {"of"}}

const ifRemedy = "a conditional is if(c)then(a)else(b), with all its parentheses, or c ? a : b"

// opener is a parenthesis that is not closed yet.
type opener struct {
	tok     *token
	callee  int      // the index of its word, or -1
	clauses []string // still to come
}

// symbolise gives each token its role, and turns if()then()else() and sum()of() into calls.
// It catches what is wrong with the order of the tokens, to say so in the user's terms.
func (p *parser) symbolise(f *formula) (symbolised, bool) {
	words := make(symbolised, 0, len(f.tokens))
	var open []opener
	wantOperand := true
	fail := func(pos Pos, remedy, format string, args ...any) (symbolised, bool) {
		p.fail(pos, remedy, format, args...)
		return nil, false
	}
	at := func(i int) *token {
		if i < len(f.tokens) {
			return &f.tokens[i]
		}
		return &token{pos: f.end}
	}
	for i := 0; i < len(f.tokens); i++ {
		t, next := at(i), at(i+1)
		role := punctuation
		var inner *opener
		if len(open) > 0 {
			inner = &open[len(open)-1]
		}
		switch {
		case len(open) > maxNesting:
			return fail(t.pos, "name some of the parts", "parentheses nest deeper than the limit of %d", maxNesting)
		case wantOperand && t.isWord("not") && next.is("(") && !p.functions.has(t.text), wantOperand && t.is("-", "+", "!"):
			role = prefix
		case wantOperand && t.kind == nameToken && next.is("("):
			open = append(open, opener{next, len(words), clauses[strings.ToLower(t.text)]})
			words, t = append(words, word{callee, t}), next
			i++
		case wantOperand && t.is("("):
			role, open = parenthesis, append(open, opener{tok: t, callee: -1})
		case wantOperand && t.kind != operatorToken:
			role, wantOperand = operand, false
		case t.is(")") && inner == nil:
			return fail(t.pos, "remove it, or add the ( that it closes", "this ) closes nothing")
		case t.is(")") && (!wantOperand || inner.callee >= 0 && inner.tok == at(i-1)):
			if len(inner.clauses) > 0 && next.isWord(inner.clauses[0]) && at(i+2).is("(") && !wantOperand {
				words[inner.callee].role, inner.clauses = keywordCall, inner.clauses[1:]
				t, wantOperand = &token{text: ",", pos: next.pos}, true
				i += 2
				break
			}
			if len(inner.clauses) > 0 && words[inner.callee].role == keywordCall {
				return fail(next.pos, ifRemedy, "expected %s(", inner.clauses[0])
			}
			open, wantOperand = open[:len(open)-1], false
		case wantOperand:
			return fail(t.pos, operandRemedy(f.tokens[:i+1]), "expected a number or a name, found %s", t.text)
		case t.is(",") && inner != nil && inner.callee >= 0, t.is("?", ":"):
			wantOperand = true
		case classOf(t) != noClass:
			role, wantOperand = infix, true
		case t.kind == operatorToken && !t.is("("):
			return fail(t.pos, operatorRemedies[t.text], "unexpected %s", t.text)
		default:
			return fail(t.pos, missingOperatorRemedy(at(i-1), t), "an operator is missing before %.40s", t.text)
		}
		words = append(words, word{role, t})
	}
	switch {
	case wantOperand:
		return fail(f.end, `finish it, or end the line with \ to continue on the next`, "the expression is incomplete")
	case len(open) > 0:
		return fail(open[len(open)-1].tok.pos, `add a ), or end the line with \ to continue on the next`, "this ( is not closed")
	}
	return words, true
}

var operatorRemedies = map[string]string{
	"=":  "write == to compare; each equation goes on a line of its own",
	",":  "write decimals with a point; each equation goes on a line of its own",
	";":  "each statement goes on a line of its own",
	"!":  "write != to compare, and exp(lgamma(n + 1)) for a factorial",
	"..": `a range goes on the left side, as in x[1..9]'; a line is continued with \`,
}

func operandRemedy(upTo []token) string {
	if n := len(upTo); n > 1 && upTo[n-1].is("/") && upTo[n-2].is("/") {
		return "a comment starts with #"
	}
	return "add the missing value, or remove an operator"
}

func missingOperatorRemedy(before, t *token) string {
	switch {
	case before.isWord("if") || t.isWord("if", "then", "else"):
		return ifRemedy
	case t.isWord("after", "priority", "initially", "while", "persistent"), before.isWord("after", "priority"):
		return "a clause follows the condition of a when line and a comma, as in when x > 1, after 2 do x = 0"
	case t.isWord("of"):
		return "a sum looks like sum(1, 9)of(i')"
	case before.isWord("not") || before.kind == nameToken && builtins[before.text].apply != nil:
		return "put the argument in parentheses, as in " + before.text + "(x)"
	}
	return "write a product with *, as in 2*x"
}
