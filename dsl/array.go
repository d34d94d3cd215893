package dsl

import (
	"iter"
	"math"
	"strconv"
	"strings"

	"github.com/pnodegen/pnodegen/symdiff"
)

// repeats yields a scope for each j of a group's range.
func (p *parser) repeats(g *group) iter.Seq[scope] {
	return func(yield func(scope) bool) {
		if g.span == nil {
			yield(scope{})
			return
		}
		from, ok := p.whole(g.span, g.span.from, scope{})
		to, ok2 := p.whole(g.span, g.span.to, scope{})
		count := max(to-from, from-to) + 1
		switch {
		case !ok || !ok2:
		case min(from, to) < 0:
			p.fail(g.span.pos, "start at 0 or above", "a range cannot be negative")
		case count > maxArray:
			p.fail(g.span.pos, "make it smaller", "the range has %d elements, past the limit of %d", count, maxArray)
		case p.spend(count, g.span.pos):
			step := 1
			if to < from {
				step = -1
			}
			for i := 0; i < count && !p.halted && yield(scope{j: from + i*step, inArray: true}); {
				i++
			}
			return
		}
		for _, s := range g.statements {
			p.excuseArray(&s.name)
		}
	}
}

// excuseArray keeps an array that has an error from causing more.
func (p *parser) excuseArray(name *token) {
	if name.pieces != nil {
		p.excused[strings.ToLower(name.pieces[0].text)] = true
	}
}

// whole works out an index, or one end of a range.
func (p *parser) whole(x *index, f *formula, sc scope) (int, bool) {
	if !x.usual {
		p.differs(x.pos, "to run it in XPPAUT, keep to [3], [j], [j+3], [j-3], [j*3] and [1..9]", "this index is worked out in full, but XPPAUT would misread it")
	}
	sc.inIndex = true
	v, ok := p.constant(f, &sc, "an index")
	if ok && (v != math.Trunc(v) || math.Abs(v) > 1e9) {
		p.fail(x.pos, "an index is a whole number up to 1e9; flr(x) rounds down", "the index is %g", v)
		return 0, false
	}
	return int(v), ok
}

// indexValue works out square brackets. A range stands for j in the name being defined.
func (p *parser) indexValue(x *index, sc *scope) (int, bool) {
	if x.to == nil {
		return p.whole(x, x.from, *sc)
	}
	if !x.declares {
		p.fail(x.pos, "a range goes once on the left side; write [j] elsewhere, or sum(1, 9)of(x[i'])", "a range cannot stand here")
	}
	return sc.j, x.declares
}

// spell returns a name with its indices written as digits.
func (p *parser) spell(t *token, sc *scope) (string, bool) {
	if t.pieces == nil {
		return t.text, true
	}
	var b strings.Builder
	for _, piece := range t.pieces {
		b.WriteString(piece.text)
		if piece.index != nil {
			i, ok := p.indexValue(piece.index, sc)
			if !ok {
				return "", false
			}
			b.WriteString(strconv.Itoa(i))
		}
	}
	if strings.Contains(b.String(), "-") && t.kind == nameToken {
		p.fail(t.pos, "write the equations for the ends of the array separately", "the index of %s is negative", t.text)
		return "", false
	}
	return b.String() + strings.Repeat("'", t.primes), true
}

// lowerSum writes out sum(from, to)of(term). As in XPPAUT the limits lose their fractions.
func (p *parser) lowerSum(e *expr, sc *scope) *symdiff.Node {
	if len(e.args) != 3 {
		p.fail(e.tok.pos, "a sum looks like sum(1, 9)of(i')", "sum takes two limits and a term")
		return p.broken()
	}
	if sc.sumIndex != nil && !p.factsOf(sc.sumIndex).broken {
		p.differs(e.tok.pos, "to run it in XPPAUT, do not nest sums", "XPPAUT has one i' for all sums, and this one would overwrite that of the sum around it")
	}
	from, ok := p.pin(p.lower(e.args[0], sc), e.args[0].tok.pos, "the limit of a sum")
	to, ok2 := p.pin(p.lower(e.args[1], sc), e.args[1].tok.pos, "the limit of a sum")
	from, to = math.Trunc(from), math.Trunc(to)
	inner := *sc
	if !ok || !ok2 {
		inner.sumIndex = p.broken()
		return p.graph.Add(p.broken(), p.lower(e.args[2], &inner))
	}
	if to-from >= maxArray {
		p.fail(e.tok.pos, "make it shorter", "the sum has %.0f terms, past the limit of %d", to-from+1, maxArray)
		return p.broken()
	}
	sum := newSummation(p.graph)
	for i := 0.0; i <= to-from && !p.halted; i++ {
		inner.sumIndex = p.graph.Const(from + i)
		sum.add(p.lower(e.args[2], &inner))
	}
	return sum.total()
}

// lowerShift finds shift(x, n): the name of x's kind that is defined n places after x.
func (p *parser) lowerShift(e *expr, sc *scope) *symdiff.Node {
	if len(e.args) != 2 || e.args[0].role != operand || e.args[0].tok.kind != nameToken {
		p.fail(e.tok.pos, "write, for example, shift(u0, i')", "shift takes a name and an offset")
		return p.broken()
	}
	first := e.args[0].tok
	name, ok := p.spell(first, sc)
	if ok && !p.values.has(name) {
		p.unknown("name", name, first, "shift starts from a state, a parameter or an intermediate", nil)
		ok = false
	}
	offset, ok2 := p.pin(p.lower(e.args[1], sc), e.args[1].tok.pos, "the offset of a shift")
	if !ok || !ok2 {
		return p.broken()
	}
	base := p.unique(&p.values, name, first.pos)
	return p.shifted(base, offset, e.tok.pos)
}

func (p *parser) shifted(base *symbol, offset float64, pos Pos) *symdiff.Node {
	base.used = true
	family := p.byKind[base.kind.family()]
	rank := float64(base.rank) + math.Trunc(offset)
	if rank < 0 || rank >= float64(len(family)) {
		p.fail(pos, "keep the offset within the array", "there is no %s %g places after %s", base.kind, math.Trunc(offset), base.name)
		return p.broken()
	}
	return p.use(family[int(rank)], pos)
}
