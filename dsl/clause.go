package dsl

import (
	"slices"

	"github.com/pnodegen/pnodegen/symdiff"
)

// eventClauses is what follows the condition of a when line.
type eventClauses struct {
	delay, priority   *formula
	atStart, fleeting bool
	given             []string // the kinds of clause so far
}

const clauseRemedy = "after the condition write any of: after 2, priority 1, initially false, while true, persistent"

// cutClauses reads the clauses, and returns the condition before them, or nil after an error.
func (p *parser) cutClauses(f *formula, c *eventClauses) *formula {
	parts := f.splitAt(",")
	for _, part := range parts[1:] {
		words := func(all ...string) bool {
			return slices.EqualFunc(part.tokens, all, func(t token, word string) bool { return t.isWord(word) })
		}
		leads := func(word string) bool { return len(part.tokens) > 1 && part.tokens[0].isWord(word) }
		var kind string
		switch {
		case leads("after"):
			kind, c.delay = "delay", cut(part.tokens, 0, part.end)
		case leads("priority"):
			kind, c.priority = "priority", cut(part.tokens, 0, part.end)
		case words("initially", "false"), words("initially", "true"):
			kind, c.atStart = "initial value", part.tokens[1].isWord("false")
		case words("while", "true"), words("persistent"):
			kind, c.fleeting = "persistence", len(part.tokens) > 1
		default:
			p.fail(part.start(), clauseRemedy, "cannot read this clause of the event")
			return nil
		}
		if slices.Contains(c.given, kind) {
			p.fail(part.start(), "remove one of them", "the event's %s is given twice", kind)
			return nil
		}
		c.given = append(c.given, kind)
	}
	return parts[0]
}

func (p *parser) buildClauses(e *Event, s *symbol) {
	c := &s.event.eventClauses
	e.Queued, e.AtStart, e.Fleeting = len(c.given) > 0, c.atStart, c.fleeting
	if c.priority != nil {
		e.Priority = p.lowerFormula(c.priority, &s.scope)
	}
	if c.delay != nil {
		e.Delay = p.lowerFormula(c.delay, &s.scope)
		if n := e.Delay; n.Op == symdiff.Const && !(n.Value >= 0) {
			p.fail(c.delay.start(), "give a time of 0 or more", "the event's delay comes to %g", n.Value)
		}
	}
}

// lowerTriggered returns the value that a formula had when the event's condition turned true.
func (p *parser) lowerTriggered(call *expr, sc *scope) *symdiff.Node {
	e := p.view.event
	if e == nil || len(call.args) != 1 {
		p.fail(call.tok.pos, "write, for example, when x > 1, after 2 do y = triggered(x)",
			"triggered takes one value, on a right side after when ... do, and does not nest")
		return p.broken()
	}
	p.view.event = nil
	n := p.lower(call.args[0], sc)
	p.view.event, e.Queued = e, true
	if f := p.factsOf(n); f.broken || n.Op == symdiff.Const {
		return n
	}
	if !slices.Contains(e.Held, n) {
		e.Held = append(e.Held, n)
	}
	return p.graph.Load(heldBuffer, slices.Index(e.Held, n))
}
