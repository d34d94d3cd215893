package dsl

import (
	"slices"
	"strconv"
	"strings"

	"github.com/pnodegen/pnodegen/internal/format/timelist"
	"github.com/pnodegen/pnodegen/symdiff"
)

// eventForm is the parts of an event's line. The statement's value is its condition.
type eventForm struct {
	times  []*formula // of an at line: numbers, and ranges with their colons
	sets   []*statement
	stop   bool
	global bool // it is XPPAUT's, with this sign
	sign   int
	eventClauses
}

// parseEvent reads "when condition do ..." and "at times do ...".
func (p *parser) parseEvent(word string, l, rest line) *statement {
	tokens, ok := p.lex(rest)
	if !ok {
		return nil
	}
	do := 1
	for do < len(tokens) && (!tokens[do].isWord("do") || !tokens[do-1].endsOperand()) {
		do++
	}
	if do >= len(tokens)-1 {
		example := map[string]string{"when": "when x < 0 do v = -v", "at": "at 0:12:72 do x = x + 1"}[word]
		p.fail(l.pos(0), "write, for example, "+example+", or do stop", "cannot read this event")
		return nil
	}
	tokens[0].spaced = true
	s := unnamed(eventKind, l.pos(0), append([]token{{kind: nameToken, text: word}}, tokens...))
	s.event = &eventForm{}
	if trigger := (&formula{tokens: tokens[:do], end: tokens[do].pos}); word == "when" {
		if s.value = p.cutClauses(trigger, &s.event.eventClauses); s.value == nil {
			return nil
		}
	} else {
		s.event.times = timeItems(trigger)
	}
	for _, action := range cut(withoutSemicolon(tokens), do, l.pos(len(l.text))).splitAt(",", ";") {
		if len(action.tokens) == 1 && action.tokens[0].isWord("stop") {
			s.event.stop = true
		} else if !p.addAssignment(s.event, action) {
			return nil
		}
	}
	return s
}

// timeItems cuts at commas, and at the blanks between numbers.
func timeItems(list *formula) (items []*formula) {
	for _, f := range list.splitAt(",") {
		start := 0
		for i := 1; i < len(f.tokens); i++ {
			if f.tokens[i].kind == numberToken && f.tokens[i-1].kind == numberToken && f.tokens[i].spaced {
				items, start = append(items, &formula{tokens: f.tokens[start:i], end: f.tokens[i].pos}), i
			}
		}
		items = append(items, &formula{tokens: f.tokens[start:], end: f.end})
	}
	return items
}

func (p *parser) addAssignment(e *eventForm, f *formula) bool {
	if shapeOf(f.tokens[:min(2, len(f.tokens))]) != "a=" {
		p.fail(f.start(), "write name = value", "cannot read what the event does")
		return false
	}
	e.sets = append(e.sets, &statement{name: f.tokens[0], value: cut(f.tokens, 1, f.end)})
	return true
}

// markChanged finds the parameters that events change, before any formula reads them.
func (p *parser) markChanged() {
	for _, e := range p.byKind[eventKind] {
		for _, set := range e.event.sets {
			if name, ok := p.spell(&set.name, &e.scope); ok && p.values.has(name) {
				s := p.unique(&p.values, name, set.name.pos)
				s.changed = s.kind == paramKind
			}
		}
	}
}

// unchanged writes out the formulas of the parameters in n that events change later.
func (p *parser) unchanged(n *symdiff.Node, pos Pos) *symdiff.Node {
	return p.substitute(n, pos, func(slot symdiff.Slot) *symdiff.Node {
		if slot.Buffer == symdiff.ParamBuffer {
			return p.symbols[slot.Index].computed
		}
		return nil
	})
}

// target returns what an assignment changes, or nil after an error.
func (p *parser) target(set *statement, sc *scope) *symbol {
	s := p.named(&set.name, sc, "an event changes states and parameters")
	if s != nil && s.kind != stateKind && s.kind != unknownKind && !s.changed {
		p.fail(set.name.pos, "an event changes states, and names declared with param", "%s cannot be changed: it is the %s on line %d", s.name, s.kind, s.pos().Line)
		return nil
	}
	return s
}

// buildEvents leaves the id of a symbol in each assignment, for assignSlots to replace.
func (p *parser) buildEvents(t0 float64) (all []Event) {
	for _, s := range p.byKind[eventKind] {
		if s.event.global {
			all = append(all, p.buildGlobal(s, t0)...)
			continue
		}
		e := Event{Stop: s.event.stop, Text: s.quote(), Pos: s.pos()}
		if s.value != nil {
			e.Condition = p.truth(p.lowerDefinition(s))
			p.buildClauses(&e, s)
			p.view.event = &e
		} else {
			e.Times = p.eventTimes(s)
		}
		for _, set := range s.event.sets {
			target, value := p.target(set, &s.scope), p.lowerFormula(set.value, &s.scope)
			if target == nil {
				continue
			}
			if slices.ContainsFunc(e.Sets, func(a Assignment) bool { return a.State == target.id }) {
				p.fail(set.name.pos, "keep one; every right side reads the values from before the event", "the event changes %s twice", target.name)
			}
			e.Sets = append(e.Sets, Assignment{target.id, value})
		}
		if p.view.event = nil; e.Condition != nil && !e.Queued {
			p.checkCondition(e.Condition, s.value.start())
		}
		all = append(all, e)
	}
	return all
}

// checkCondition refuses a test for equality of something that moves: it holds only for an instant.
func (p *parser) checkCondition(root *symdiff.Node, pos Pos) {
	seen := map[*symdiff.Node]bool{}
	for stack := []*symdiff.Node{root}; len(stack) > 0; {
		n := stack[len(stack)-1]
		switch stack = stack[:len(stack)-1]; {
		case seen[n]:
		case n.Op == symdiff.Equal && p.moves(p.graph.Sub(n.Args[0], n.Args[1]), pos):
			p.fail(pos, "write an inequality, as in when x <= 0, give the time with at, or add the clause persistent", "the condition tests a moving value for equality, which holds only for an instant")
		case p.truths[n]:
			stack = append(stack, n.Operands()...)
		}
		seen[n] = true
	}
}

// moves reports whether a value changes between events, other than by jumps.
func (p *parser) moves(n *symdiff.Node, pos Pos) bool {
	on := func(buffer int) []int { return p.slopes(n, buffer, pos) }
	return len(on(symdiff.TimeBuffer))+len(on(symdiff.InputBuffer)) > 0 ||
		slices.ContainsFunc(on(symdiff.StateBuffer), func(id int) bool { f := p.symbols[id].field; return f == nil || !f.Is(0) })
}

// eventTimes returns the times of an at line, ascending and each once.
func (p *parser) eventTimes(s *symbol) (times []float64) {
	for _, item := range s.event.times {
		var numbers []string
		for _, f := range item.splitAt(":") {
			f.own = true
			v, ok := p.constant(f, &s.scope, "the time of an event")
			if !ok {
				return nil
			}
			numbers = append(numbers, strconv.FormatFloat(v, 'g', -1, 64))
		}
		more, err := timelist.Parse(strings.Join(numbers, ":"), maxTimes)
		if err != nil {
			p.fail(item.start(), "write a list such as 1, 2.5, or start:step:end", "%s", strings.Replace(err.Error(), "fit in memory", "are allowed", 1))
			return nil
		}
		if !p.spend(len(more), item.start()) {
			return nil
		}
		times = append(times, more...)
	}
	slices.Sort(times)
	return slices.Compact(times)
}
