package dsl

import (
	"maps"
	"slices"
	"strings"

	"github.com/pnodegen/pnodegen/symdiff"
)

// These buffers exist only while a model is read.
const (
	brokenBuffer = symdiff.InputBuffer + 1 + iota // the one value that stands for whatever has an error
	pointBuffer                                   // parser.points
	noiseBuffer
	heldBuffer // Event.Held
)

func (p *parser) broken() *symdiff.Node { return p.graph.Load(brokenBuffer, 0) }

// spend counts work, and reports whether there is any left.
func (p *parser) spend(work int, pos Pos) bool {
	const between = 1 << 12 // looks at the context
	if p.work%between+work >= between && p.ctx.Err() != nil {
		p.halt(pos, "", "%v", p.ctx.Err())
	}
	if p.work += work; p.work > maxWork {
		if len(p.defining) > 0 {
			pos = p.defining[0].pos()
		}
		p.halt(pos, "use smaller arrays and sums, and name repeated calls as intermediates",
			"with its arrays, sums and functions written out, the model passes the limit of %d terms", maxWork)
	}
	return !p.halted
}

func (p *parser) lowerFormula(f *formula, sc *scope) *symdiff.Node {
	if e := p.tree(f); e != nil {
		return p.lower(e, sc)
	}
	return p.broken()
}

// lower builds an expression in the graph.
func (p *parser) lower(e *expr, sc *scope) *symdiff.Node {
	if p.depth >= maxDepth {
		p.halt(e.tok.pos, "define names before the lines that use them", "definitions nest deeper than the limit of %d", maxDepth)
	}
	if !p.spend(1, e.tok.pos) {
		return p.broken()
	}
	p.depth++
	var n *symdiff.Node
	switch e.role {
	case operand:
		n = p.lowerOperand(e.tok, sc)
	case parenthesis:
		n = p.lower(e.args[0], sc)
	case prefix:
		n = p.applyPrefix(e.tok, p.lower(e.args[0], sc))
	case infix:
		n = p.lowerInfix(e, sc)
	case conditional:
		n = p.lowerConditional(e, sc)
	default:
		n = p.lowerCall(e, sc)
	}
	p.depth--
	return n
}

func (p *parser) lowerOperand(t *token, sc *scope) *symdiff.Node {
	switch t.kind {
	case numberToken:
		return p.graph.Const(t.value)
	case indexToken:
		if j, ok := p.indexValue(t.pieces[0].index, sc); ok {
			return p.graph.Const(float64(j))
		}
		return p.broken()
	}
	return p.lowerName(t, sc)
}

func (p *parser) lowerInfix(e *expr, sc *scope) *symdiff.Node {
	a, b := p.lower(e.args[0], sc), p.lower(e.args[1], sc)
	if c := classOf(e.tok); e.args[0].tok.kind == indexToken && a.Value < 0 && (c == powerClass || c == compareClass) {
		p.differs(e.args[0].tok.pos, "put parentheses around it", "XPPAUT would apply the sign of this negative index after the %s", e.tok.text)
	}
	return p.applyInfix(e.tok, a, b)
}

// lowerConditional skips a branch that a constant rules out: it may index past an array.
func (p *parser) lowerConditional(e *expr, sc *scope) *symdiff.Node {
	if len(e.args) != 3 {
		p.fail(e.tok.pos, ifRemedy, "if takes a condition and two values")
		return p.broken()
	}
	cond := p.truth(p.lower(e.args[0], sc))
	if cond.Op != symdiff.Const || !sc.inArray && sc.sumIndex == nil && sc.args == nil {
		return p.graph.Apply(symdiff.Select, cond, p.lower(e.args[1], sc), p.lower(e.args[2], sc))
	}
	if cond.Is(0) {
		return p.lower(e.args[2], sc)
	}
	return p.lower(e.args[1], sc)
}

func (p *parser) lowerCall(e *expr, sc *scope) *symdiff.Node {
	name, ok := p.spell(e.tok, sc)
	if !ok {
		return p.broken()
	}
	lower := strings.ToLower(name)
	_, exactBuiltin := builtins[name]
	own := p.functions.exact[name] != nil || !exactBuiltin && p.functions.has(name)
	if e.role == keywordCall || !own {
		switch lower {
		case "if":
			return p.lowerConditional(e, sc)
		case "sum":
			return p.lowerSum(e, sc)
		case "shift":
			return p.lowerShift(e, sc)
		case "triggered":
			return p.lowerTriggered(e, sc)
		case "del_shft":
			if len(e.args) == 3 {
				return p.delay(p.lowerShift(&expr{e.role, e.tok, e.args[:2]}, sc), p.lower(e.args[2], sc), e.tok.pos)
			}
		}
	}
	args := make([]*symdiff.Node, len(e.args))
	for i, a := range e.args {
		args[i] = p.lower(a, sc)
	}
	if own {
		return p.call(p.unique(&p.functions, name, e.tok.pos), e.tok.pos, args, sc.sumIndex)
	}
	if _, isBuiltin := builtins[lower]; p.view.condition && (!isBuiltin || p.values.exact[name] != nil) {
		if n := p.lowerAt(name, e.tok, args); n != nil {
			return n
		}
	}
	if b, found := builtins[lower]; found {
		return p.callBuiltin(b, e.tok, args)
	}
	switch lower {
	case "delay":
		return p.callDelay(e.tok, args)
	case "ran", "normal", "poisson":
		return p.callRandom(e.tok, args)
	}
	if p.values.has(name) || slices.Contains(sc.args, name) {
		p.fail(e.tok.pos, "write it with no argument, or write a product with *", "%s is not a function", name)
	} else {
		p.unknown("function", name, e.tok, "define it, as in "+name+"(u) = u^2", func() []string {
			return append(slices.Sorted(maps.Keys(p.functions.exact)), slices.Sorted(maps.Keys(builtins))...)
		})
	}
	return p.broken()
}

// call writes out a user's function. As in XPPAUT, it sees the i' of the sum that calls it.
func (p *parser) call(f *symbol, pos Pos, args []*symdiff.Node, sumIndex *symdiff.Node) *symdiff.Node {
	f.used = true
	switch {
	case f.kind != functionKind && len(args) != 1:
		p.fail(pos, "write, for example, "+f.name+"(t)", "the %s %s takes 1 argument, not %d", f.kind, f.name, len(args))
		return p.broken()
	case f.kind == tableKind:
		return p.lookUp(f, args[0], pos)
	case f.kind == networkKind:
		return p.callNetwork(f, args[0], pos)
	case len(args) != len(f.args):
		p.fail(pos, "it is defined as "+f.name+"("+strings.Join(f.args, ", ")+")", "%s takes %s, not %d", f.name, counted(len(f.args), "argument"), len(args))
		return p.broken()
	case f.busy:
		p.fail(pos, "write it without recursion", "the function %s calls itself", f.name)
		return p.broken()
	}
	sc := f.scope
	sc.args, sc.values, sc.sumIndex = f.args, args, sumIndex
	f.busy = true
	f.node = p.lowerFormula(f.value, &sc)
	f.busy = false
	return f.node
}
