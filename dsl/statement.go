package dsl

import (
	"slices"
)

// kind is what a statement defines.
type kind uint8

const (
	paramKind kind = iota
	numberKind
	derivedKind
	stateKind
	intermediateKind
	functionKind
	auxKind
	initKind
	unknownKind
	tableKind
	networkKind
	noiseKind
	// These define no name.
	historyKind
	eventKind
	constraintKind
	conditionKind
	numKinds
)

var kindNames = [numKinds]string{
	"parameter", "number", "derived parameter", "state", "intermediate", "function", "output", "initial value",
	"unknown", "table", "special sum", "noise", "history", "event", "algebraic equation", "boundary condition",
}

func (k kind) String() string { return kindNames[k] }

// family is the kind that k is listed with. XPPAUT's shift counts numbers among the parameters.
func (k kind) family() kind {
	if k == numberKind {
		return paramKind
	}
	return k
}

// statement is one definition. A list such as "init x = 1, y = 2" holds several.
type statement struct {
	kind   kind
	name   token
	args   []string // of a function
	value  *formula
	tokens []token // all of it, to quote
	listed bool    // it comes from a list
	used   bool    // something refers to a name that it defines

	event     *eventForm
	path      string    // of a table's file
	even      *evenRows // of a table of XPPAUT's
	equals    *formula  // the right side of a boundary condition
	onRequest bool      // it is one of XPPAUT's boundary conditions
}

// formulas lists those that the statement holds.
func (s *statement) formulas() []*formula {
	all := []*formula{s.value, s.equals}
	if s.event != nil {
		all = append(all, s.event.delay, s.event.priority)
		for _, set := range s.event.sets {
			all = append(all, set.value)
		}
		for _, item := range s.event.times {
			all = append(all, item.splitAt(":")...)
		}
	}
	return slices.DeleteFunc(all, func(f *formula) bool { return f == nil })
}

// cost is the work of writing the statement out once, which grows with long names too.
func (s *statement) cost() int {
	size := 0
	for i := range s.tokens {
		size += len(s.tokens[i].text)
	}
	return max(len(s.tokens), size/8)
}

// group is statements that are repeated together for each j of a range, or stand once.
type group struct {
	span       *index
	statements []*statement
}

// addStatement puts s in the open block, or in a group for its range, which may be nil.
func (p *parser) addStatement(s *statement, span *index) {
	if p.block != nil && span != nil {
		p.fail(span.pos, "write [j], or close the block first with a line that holds only %", "a range cannot stand inside a block")
		return
	}
	if span != nil {
		span.declares = true
	}
	if n := len(p.groups); p.block == nil && (n == 0 || p.groups[n-1].span != span) {
		p.groups = append(p.groups, &group{span: span})
	}
	last := p.groups[len(p.groups)-1]
	last.statements = append(last.statements, s)
}
