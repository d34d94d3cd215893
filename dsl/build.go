package dsl

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/pnodegen/pnodegen/symdiff"
)

// build lowers every definition and assembles the model.
func (p *parser) build() *Model {
	m := &Model{File: p.file, Order: p.settings.order, Scale: p.settings.scale, unsettable: map[string]string{}, silencers: map[string]float64{}}
	p.markChanged()
	p.xppHistory = p.hasXPPHistory()
	for _, k := range []kind{paramKind, derivedKind} {
		for _, s := range p.byKind[k] {
			p.valueOf(s)
			if k == paramKind {
				p.checkLiteral(s.value, true)
			}
		}
	}
	m.T0, m.T1 = p.span()
	p.attachInits(m.T0)
	p.attachHistories()
	for _, s := range p.byKind[intermediateKind] {
		p.valueOf(s)
	}
	for _, s := range p.byKind[stateKind] {
		p.addState(m, s, p.buildState(s, m.T0))
	}
	p.buildAlgebra(m)
	for _, s := range p.byKind[paramKind] {
		if s.changed {
			s.field = p.graph.Const(0)
			p.addState(m, s, State{Name: s.name, Init: s.node, Text: "d" + s.name + "/dt = 0"})
		}
	}
	m.Aux = p.buildOutputs()
	m.Events = p.buildEvents(m.T0)
	m.RowStep = p.rowStep()
	p.checkFunctions()
	m.Boundary = p.buildBoundary(m.T0, m.T1)
	p.checkUnused()
	for i, s := range p.states {
		m.States[i].History = s.history
	}
	if slices.ContainsFunc(p.states, func(s *symbol) bool { return s.computed != nil }) && len(p.errors) == 0 {
		early, _ := m.formulas()
		for _, place := range early {
			*place = p.unchanged(*place, p.states[0].pos())
		}
	}
	if len(p.noises) > 0 && len(p.errors) == 0 {
		p.silence(m)
	}
	if len(p.byKind[stateKind]) == 0 && len(p.errors) == 0 {
		p.fail(Pos{1, 1}, "add one, such as x' = -x", "the model has no differential equation")
	}
	if len(p.errors) > 0 {
		return nil
	}
	p.assignSlots(m)
	if p.checkDepth(m); p.dialect == xppDialect && !p.halted {
		p.guardStart(m)
	}
	m.Warnings = p.allWarnings()
	return m
}

func (p *parser) attachInits(t0 float64) {
	for _, init := range p.byKind[initKind] {
		// XPPAUT works out the formula of x[1..9](0) = ..., and does so last.
		worksOut := func(s *symbol) bool { return !s.listed && s.statement.name.span() != nil }
		var history *symdiff.Node
		if p.xppHistory {
			history = p.splitStart(init, t0)
		}
		if !worksOut(init) && history == nil {
			p.checkLiteral(init.value, init.listed)
		}
		p.valueOf(init)
		if !p.values.has(init.name) {
			remedy := "give it an equation, as in " + init.name + "' = ..."
			p.unknown("state", init.name, &init.statement.name, remedy, func() []string { return slices.Sorted(maps.Keys(p.values.exact)) })
			continue
		}
		s := p.unique(&p.values, init.name, init.pos())
		switch old := s.init; {
		case s.kind != stateKind && s.kind != unknownKind:
			p.fail(init.pos(), "only a name with an equation such as "+s.name+"' = ... has an initial value", "%s is not a state, but the %s on line %d", s.name, s.kind, s.pos().Line)
		case old != nil && worksOut(old) && !worksOut(init):
			p.differs(init.pos(), "give the array's values with init", "this initial value is used, but XPPAUT would keep that of line %d", old.pos().Line)
		case old != nil && p.xppHistory && old.listed != init.listed: // one gives the history
		case old != nil && !old.scope.inArray:
			p.warn(init.pos(), "remove one of them", "this replaces the initial value of %s on line %d", s.name, old.pos().Line)
		}
		s.init, s.history = init, cmp.Or(history, s.history)
	}
}

// addState gives a symbol its place among the states. With no field, it has one of 0.
func (p *parser) addState(m *Model, s *symbol, state State) {
	if state.Field == nil {
		state.Field = p.graph.Const(0)
	} else {
		s.field = state.Field
	}
	state.Pos = s.pos()
	s.slot, p.states, m.States = len(m.States), append(p.states, s), append(m.States, state)
}

func (p *parser) buildState(s *symbol, t0 float64) State {
	state := State{Name: s.name, Init: p.graph.Const(0)}
	if s.init != nil {
		if state.Init = s.init.node; s.init.guessed {
			p.warn(s.init.pos(), "give the initial value with init, below this line", "as in XPPAUT, this formula is only the history, and %s starts at %g", s.name, state.Init.Value)
		}
	} else if s.history != nil {
		state.Init = p.atStart(s.history, t0, s.pos())
		p.checkStart(state.Init, s)
	} else if p.dialect == ownDialect && !p.hasConditions() {
		p.warn(s.pos(), "write init "+s.name+" = 0 if that is meant", "%s has no initial value, so it starts at 0", s.name)
	}
	if s.next != nil {
		state.Field, state.Text = p.valueOf(s.next), "d"+s.name+"/dt = "+s.next.name
		return state
	}
	state.Field, state.Text = p.lowerDefinition(s), s.quote()
	if n := state.Field; n.Op == symdiff.Const && !isFinite(n.Value) {
		p.fail(s.pos(), "check its formula", "the derivative of %s comes to %g", s.name, n.Value)
	}
	return state
}

// buildOutputs gives each output a heading that no other column has.
func (p *parser) buildOutputs() []Aux {
	var all []Aux
	taken, repeats := map[string]bool{"t": true}, map[string]int{}
	for _, s := range p.states {
		taken[s.name] = true
	}
	for _, s := range p.byKind[auxKind] {
		name := s.name
		if taken[name] {
			name = s.name + "_aux"
			for taken[name] || p.outputs.exact[name] != nil {
				repeats[s.name]++
				name = s.name + "_aux" + strconv.Itoa(repeats[s.name]+1)
			}
			p.warn(s.pos(), "rename it", "another column is named %s, so this one is %s", s.name, name)
		}
		taken[name] = true
		all = append(all, Aux{Name: name, Value: p.valueOf(s), Text: s.quote(), Pos: s.pos()})
	}
	return all
}

// checkFunctions looks for errors in functions that nothing calls.
func (p *parser) checkFunctions() {
	for _, f := range p.byKind[functionKind] {
		if used := f.used; f.node == nil {
			p.call(f, f.pos(), slices.Repeat([]*symdiff.Node{p.broken()}, len(f.args)), p.broken())
			f.used = used
		}
	}
}

func (p *parser) checkUnused() {
	for _, s := range p.symbols {
		if !s.used && s.kind != stateKind && s.kind != auxKind && s.kind != initKind && s.kind < historyKind && !p.isPaired(s.name) {
			p.warn(s.pos(), "remove it, or check its spelling where it is meant", "the %s %s is never used", s.kind, s.statement.name.text)
		}
	}
}
