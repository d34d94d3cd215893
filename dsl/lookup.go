package dsl

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/pnodegen/pnodegen/internal/base/suggest"
	"github.com/pnodegen/pnodegen/symdiff"
)

// scope is what a formula can see besides the file's names.
type scope struct {
	j        int
	inArray  bool
	inIndex  bool // between square brackets, where j is always the index
	args     []string
	values   []*symdiff.Node
	sumIndex *symdiff.Node // i'
}

// view is how names are seen in one statement and the functions that it calls, but not in the
// definitions that it uses.
type view struct {
	event     *Event                    // whose right sides these are
	condition bool                      // u(1) is u at a time
	ends      bool                      // u' is u at the end
	time      *symdiff.Node             // what t stands for in a table's formula
	assigned  map[*symbol]*symdiff.Node // states that an event has just changed
}

// named returns the value that a token names, or nil after an error.
func (p *parser) named(t *token, sc *scope, remedy string) *symbol {
	name, ok := p.spell(t, sc)
	if !ok {
		return nil
	}
	if !p.values.has(name) {
		p.unknown("name", name, t, remedy, func() []string { return slices.Sorted(maps.Keys(p.values.exact)) })
		return nil
	}
	s := p.unique(&p.values, name, t.pos)
	s.used = true
	return s
}

// lowerName resolves a name: exactly if it can, and otherwise in another letter case.
// Each time the order is arguments, the user's names, and then our own.
func (p *parser) lowerName(t *token, sc *scope) *symdiff.Node {
	name, ok := p.spell(t, sc)
	switch {
	case !ok:
		return p.broken()
	case sc.sumIndex != nil && t.isWord("i'"):
		return sc.sumIndex
	case p.view.ends && t.primes == 1 && !p.values.has(name) && (t.isWord("t'") || p.values.has(name[:len(name)-1])):
		return p.atEnd(name[:len(name)-1], t.pos)
	case sc.inIndex && sc.inArray && name == "j":
		return p.graph.Const(float64(sc.j))
	}
	var exact *symdiff.Node
	if i := slices.Index(sc.args, name); i >= 0 {
		exact = sc.values[i]
	} else if s := p.values.exact[name]; s != nil {
		exact = p.use(s, t.pos)
	} else {
		exact = p.builtinValue(name, sc)
	}
	arg := slices.IndexFunc(sc.args, func(a string) bool { return strings.EqualFold(a, name) })
	switch {
	case exact != nil && arg >= 0 && exact != sc.values[arg] && !p.factsOf(sc.values[arg]).broken:
		if p.dialect == xppDialect && !p.xppRefuses {
			p.warn(t.pos, "write it in one letter case", "as in XPPAUT, %s is read as the argument %s", name, sc.args[arg])
			return sc.values[arg]
		}
		p.differs(t.pos, "give the argument another name", "%s is not the argument %s here, but XPPAUT would take it for that", name, sc.args[arg])
		return exact
	case exact != nil:
		return exact
	case arg >= 0:
		return sc.values[arg]
	case p.values.has(name):
		return p.use(p.unique(&p.values, name, t.pos), t.pos)
	}
	if n := p.builtinValue(strings.ToLower(name), sc); n != nil {
		if name == "T" && (p.dialect == ownDialect || p.xppRefuses) {
			p.warn(t.pos, "write t for the time, or define T", "T is not defined, so it is read as the time t")
		}
		return n
	}
	if p.outputs.has(name) && !p.outputs.matches(name)[0].busy {
		return p.use(p.unique(&p.outputs, name, t.pos), t.pos)
	}
	p.unknownValue(name, t, sc)
	return p.broken()
}

func (p *parser) builtinValue(name string, sc *scope) *symdiff.Node {
	switch {
	case name == "t" && p.view.time != nil:
		return p.view.time
	case name == "t":
		return p.graph.Load(symdiff.TimeBuffer, 0)
	case name == "pi" || name == "π":
		return p.graph.Const(math.Pi)
	case name == "j" && sc.inArray:
		return p.graph.Const(float64(sc.j))
	}
	return nil
}

// unique returns the one symbol that a name matches. There is at least one.
func (p *parser) unique(space *namespace, name string, pos Pos) *symbol {
	found := space.matches(name)
	if len(found) > 1 {
		p.fail(pos, "write it in the letter case of its definition", "%s could be %s or %s", name, found[0].name, found[1].name)
	}
	return found[0]
}

func (p *parser) unknownValue(name string, t *token, sc *scope) {
	base := strings.TrimRight(name, "'")
	_, isBuiltin := builtins[strings.ToLower(name)]
	switch {
	case t.isWord("i'") && !p.values.has("i"):
		p.fail(t.pos, "a sum looks like sum(1, 9)of(i')", "i' is used outside a sum")
	case base != name && p.values.has(base):
		p.fail(t.pos, "name the right side of its equation, and use that name in both places", "the derivative %s is not a state", name)
	case isBuiltin || p.functions.has(name):
		p.fail(t.pos, "give it arguments, as in "+name+"(x)", "%s is a function", name)
	case name == "e":
		p.unknown("name", name, t, "write exp(x) for a power of Euler's number, or define it, as in param e = 1", nil)
	case t.pieces != nil && sc.inArray:
		p.unknown("name", name, t, "the index leaves the array; write the equations for its ends separately", nil)
	default:
		p.unknown("name", name, t, "define it, as in param "+base+" = 1", func() []string {
			return slices.Concat(sc.args, slices.Sorted(maps.Keys(p.values.exact)), []string{"pi"})
		})
	}
}

// unknown reports a name, unless a line that was refused may have defined it.
func (p *parser) unknown(what, name string, t *token, remedy string, candidates func() []string) {
	const format = "unknown %s %q"
	word := strings.ToLower(strings.TrimRight(name, "'"))
	if p.seen[reportKey{t.pos, format}] || p.halted {
		return
	}
	for excuse := word; len(p.errors) > 0 && excuse != ""; excuse = excuse[:len(excuse)-1] {
		if p.excused[excuse] {
			return
		}
		if last := excuse[len(excuse)-1]; last < '0' || last > '9' {
			break
		}
	}
	const tooManyToSearch = 20_000
	if candidates != nil && len(p.symbols) < tooManyToSearch {
		if near, ok := suggest.Closest(name, candidates()); ok {
			remedy = "did you mean " + near + "?"
		}
	}
	p.fail(t.pos, remedy, format, what, name)
}
