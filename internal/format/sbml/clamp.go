package sbml

// holdClamps deals with an event such as "when x < 0, set x to 0". While the rate points across the
// bound it would fire without end, and in the limit x stays on the bound. So there the rate is 0.
func (t *translator) holdClamps() {
	for _, e := range t.events {
		if len(e.sets) != 1 || e.delay != nil && !e.delay.is(0) || e.trigger.op != "<" && e.trigger.op != ">" {
			continue
		}
		q, value := e.sets[0].target, untriggered(e.sets[0].value)
		own, bound, below := e.trigger.args[0], e.trigger.args[1], e.trigger.op == "<"
		if bound.of == q {
			own, bound, below = bound, own, !below
		}
		held := q
		if q.species != nil {
			held = q.species.held
		}
		restores := bound.op == opNumber && value.is(bound.value) || bound.op == opName && value.op == opName && value.of == bound.of
		if own.of != q || !restores || t.varies(&quantity{rule: bound}) || held.rate == nil || held != q && !bound.is(0) {
			continue
		}
		// Away from the bound the rate is not compared, since at rest rounding flips its sign.
		pushes := apply(opChoose, apply("==", held.ref(), bound), held.rate, number(0))
		if !below {
			pushes = negate(pushes)
		}
		held.rate = apply(opChoose, apply("<", pushes, number(0)), number(0), held.rate)
	}
}

func untriggered(n *node) *node {
	if n.op == opTriggered {
		return n.args[0]
	}
	return n
}
