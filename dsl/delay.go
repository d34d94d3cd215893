package dsl

import "github.com/pnodegen/pnodegen/symdiff"

// inputKey is an Input while its table and its state are still symbols.
type inputKey struct {
	of       *symbol
	argument *symdiff.Node
}

// input returns the load of a table's value or of a state's past.
func (p *parser) input(of *symbol, argument *symdiff.Node, pos Pos) *symdiff.Node {
	if p.factsOf(argument).broken {
		return p.broken()
	}
	if p.view.event != nil && len(p.view.event.Held) > 0 && len(p.loads(argument, pos, heldBuffer)) > 0 {
		p.fail(pos, "put triggered around all of it", "a lag, or the argument of a table, cannot use triggered")
		return p.broken()
	}
	key := inputKey{of, argument}
	if p.inputLoads[key] == nil {
		p.inputLoads[key] = p.graph.Load(symdiff.InputBuffer, len(p.inputs))
		p.inputs = append(p.inputs, placedInput{key, pos})
	}
	return p.inputLoads[key]
}

type placedInput struct {
	inputKey
	pos Pos
}

func (p *parser) callDelay(t *token, args []*symdiff.Node) *symdiff.Node {
	if len(args) != 2 {
		p.fail(t.pos, "write, for example, delay(x, 1.5)", "delay takes a value and how long ago")
		return p.broken()
	}
	return p.delay(args[0], args[1], t.pos)
}

// delay is delayed, with XPPAUT's rules in a file of its own.
func (p *parser) delay(n, lag *symdiff.Node, pos Pos) *symdiff.Node {
	f := p.factsOf(lag)
	switch negative := !f.varies && !f.broken && f.value < 0; {
	case p.xppHistory && p.settings.longestDelay <= 0:
		p.warn(pos, "add the longest delay as an option, as in @ delay=10", "as in XPPAUT, this is the present value, because the file does not set the option delay")
		return n
	case p.xppHistory && negative:
		p.warn(pos, "give how long ago", "as in XPPAUT, a negative delay gives the present value")
		lag = p.graph.Apply(symdiff.Max, lag, p.graph.Const(0))
	case negative, !f.varies && !f.broken && !isFinite(f.value):
		p.fail(pos, "give how long ago, as in delay(x, 1.5)", "the delay comes to %g", f.value)
		return p.broken()
	}
	if n.Op != symdiff.Load && p.xppHistory {
		p.differs(pos, "to run it in XPPAUT, delay the states in it", "this value is delayed, but XPPAUT can delay only a state")
	}
	return p.delayed(n, lag, pos)
}

// delayed returns the value that a formula had a time lag ago.
func (p *parser) delayed(n, lag *symdiff.Node, pos Pos) *symdiff.Node {
	if lag.Is(0) {
		return n
	}
	if p.lags++; p.lags > maxNesting {
		p.halt(pos, "shorten the chain", "delays and tables nest deeper than the limit of %d", maxNesting)
	}
	defer func() { p.lags-- }()
	g := p.graph
	return p.substitute(n, pos, func(slot symdiff.Slot) *symdiff.Node {
		switch slot.Buffer {
		case symdiff.TimeBuffer:
			return g.Sub(g.Load(slot.Buffer, 0), lag)
		case symdiff.StateBuffer, symdiff.ParamBuffer:
			if s := p.symbols[slot.Index]; slot.Buffer == symdiff.StateBuffer || s.changed {
				if p.xppHistory {
					p.defaultHistory(s, pos)
				}
				return p.input(s, lag, pos)
			}
		case symdiff.InputBuffer:
			in := p.inputs[slot.Index]
			argument := p.delayed(in.argument, lag, pos)
			if in.of.kind != tableKind {
				argument = g.Add(lag, argument)
			}
			return p.input(in.of, argument, pos)
		}
		return nil
	})
}
