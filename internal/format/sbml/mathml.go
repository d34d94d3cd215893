package sbml

import (
	"errors"
	"math"
	"strconv"
	"strings"
)

// avogadro has the value that SBML Level 3 fixes.
const avogadro = 6.02214179e23

// scope is what a formula can see.
type scope struct {
	*instance
	local map[string]*node // a function's arguments, or a reaction's parameters
}

// math returns the formula of an element, or nil if it has none or is nil itself.
func (s scope) math(e *element) *node {
	m := e.child("math")
	if m == nil || len(m.children) == 0 || s.isGone(e) {
		return nil
	}
	return s.only(m)
}

// only reads the one formula inside e.
func (s scope) only(e *element) *node {
	if len(e.children) != 1 {
		s.fail(e.place, "", "<%s> must hold one formula, not %d", e.name, len(e.children))
		return undefined()
	}
	return s.formula(e.children[0])
}

func (s scope) formula(e *element) *node {
	if !s.spend(1) {
		return undefined()
	}
	switch e.name {
	case "ci":
		id := strings.TrimSpace(e.text)
		if n := s.local[id]; n != nil {
			return n
		}
		return s.value(id, e.place)
	case "cn":
		return number(s.literal(e))
	case "apply":
		return s.application(e)
	case "piecewise":
		return s.pieces(e)
	case "semantics":
		return s.only(e)
	case "true":
		return number(1)
	case "false":
		return number(0)
	case "pi":
		return apply(opPi)
	case "exponentiale":
		return apply("exp", number(1))
	case "infinity":
		return number(math.Inf(1))
	case "notanumber":
		return undefined()
	}
	switch symbolOf(e) {
	case "time":
		return over(apply(opTime), s.timeFactor)
	case "avogadro":
		return number(avogadro)
	}
	return s.unsupported(e)
}

// symbolOf returns the name of one of SBML's own symbols, or "".
func symbolOf(e *element) string {
	if name, ok := strings.CutPrefix(e.attr("definitionURL"), "http://www.sbml.org/sbml/symbols/"); ok && e.name == "csymbol" {
		return name
	}
	return ""
}

func (s scope) unsupported(e *element) *node {
	if e.name == "csymbol" {
		s.fail(e.place, "", "the symbol %.100q is not supported here", e.attr("definitionURL"))
	} else {
		s.fail(e.place, "", "the MathML element <%.40s> is not supported here", e.name)
	}
	return undefined()
}

func (s scope) application(e *element) *node {
	if len(e.children) == 0 {
		s.fail(e.place, "", "<apply> is empty")
		return undefined()
	}
	head, args := e.children[0], make([]*node, 0, len(e.children)-1)
	if len(e.children) == 1 && (head.name == "piecewise" || head.name == "apply") { // as some converters write
		return s.formula(head)
	}
	for _, c := range e.children[1:] {
		if c.name == "degree" && head.name == "root" || c.name == "logbase" && head.name == "log" {
			args = append([]*node{s.only(c)}, args...)
		} else {
			args = append(args, s.formula(c))
		}
	}
	switch symbol := symbolOf(head); {
	case head.name == "ci":
		return s.call(strings.TrimSpace(head.text), args, head.place)
	case symbol == "delay" && len(args) == 2:
		return apply(opDelay, args[0], times(args[1], s.timeFactor))
	case symbol == "rateOf" && len(args) == 1:
		return times(apply(opRate, args[0]), s.timeFactor)
	}
	n, known := operate(head.name, args)
	if !known {
		return s.unsupported(head)
	} else if n == nil {
		s.fail(head.place, "", "<%s> cannot take %d arguments", head.name, len(args))
		return undefined()
	}
	return n
}

func (s scope) pieces(e *element) *node {
	var args, otherwise []*node
	for _, c := range e.children {
		switch {
		case c.name == "piece" && len(c.children) == 2:
			args = append(args, s.formula(c.children[0]), s.formula(c.children[1]))
		case c.name == "otherwise" && otherwise == nil:
			otherwise = append(otherwise, s.only(c))
		default:
			s.fail(c.place, "", "<piecewise> holds pieces, each with a value and a condition, and at most one <otherwise>")
		}
	}
	return piecewise(append(args, otherwise...))
}

func (s scope) literal(e *element) float64 {
	first, second, split := strings.Cut(e.text, separator)
	first, second = strings.TrimSpace(first), strings.TrimSpace(second)
	switch kind, base := e.attr("type"), e.attr("base"); {
	case base != "" && base != "10":
		s.fail(e.place, "", "numbers in base %.10s are not supported", base)
	case kind == "rational" && split:
		return s.parseNumber(first, e.place) / s.parseNumber(second, e.place)
	case kind == "e-notation" && split && !strings.ContainsAny(first, "eE"):
		return s.parseNumber(first+"e"+second, e.place)
	case kind == "e-notation" && split:
		return s.parseNumber(first, e.place) * s.parseNumber("1e"+second, e.place)
	case kind != "" && kind != "real" && kind != "integer" && kind != "double" && kind != "e-notation":
		s.fail(e.place, "", "this number of the type %.40q is not supported", kind)
	}
	return s.parseNumber(strings.TrimSpace(e.text), e.place)
}

func (r *reporter) parseNumber(text string, at place) float64 {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		r.fail(at, "", "%.40q is not a number", text)
	}
	return v
}
