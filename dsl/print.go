package dsl

import (
	"slices"
	"strings"
)

// String prints e with enough parentheses that both readings agree on it.
func (e *expr) String() string {
	var b strings.Builder
	e.print(&b)
	if text := []rune(b.String()); len(text) > 120 {
		return string(text[:120]) + "..."
	}
	return b.String()
}

func (e *expr) print(b *strings.Builder) {
	arithmetic := func(e *expr) bool {
		return e.role == prefix || slices.Contains([]class{sumClass, productClass}, classOf(e.tok))
	}
	write := func(before string, arg *expr, after string) {
		plain := arg.role != infix && arg.role != prefix || e.role != infix && e.role != prefix ||
			arithmetic(e) && (arithmetic(arg) || classOf(arg.tok) == powerClass)
		if !plain {
			before, after = before+"(", ")"+after
		}
		b.WriteString(before)
		arg.print(b)
		b.WriteString(after)
	}
	switch e.role {
	case prefix:
		write(e.tok.text, e.args[0], "")
	case infix:
		write("", e.args[0], " "+e.tok.text+" ")
		write("", e.args[1], "")
	case parenthesis:
		write("(", e.args[0], ")")
	case operand:
		b.WriteString(e.tok.text)
	default:
		b.WriteString(e.tok.text + "(")
		for i, a := range e.args {
			write(strings.Repeat(", ", min(i, 1)), a, "")
		}
		b.WriteString(")")
	}
}
