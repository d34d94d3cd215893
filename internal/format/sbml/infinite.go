package sbml

import (
	"math"

	"github.com/pnodegen/pnodegen/internal/base/fault"
)

// splitInfinite lets events give a parameter the values INF and NaN, or change one that starts so,
// as the time of a dose that is not planned yet. A state must be finite, so it is a quotient of two.
func (t *translator) splitInfinite() {
	infinite := func(n *node) bool {
		if n = untriggered(n); n.op == opNegate {
			n = n.args[0]
		}
		return n.op == opNumber && !fault.Finite(n.value) || n.op == opName && n.of.constant && math.IsInf(t.estimate(n), 0)
	}
	halves := func(n *node) (upper, lower *node) {
		finite := apply("<", apply("abs", n), number(math.Inf(1)))
		return apply(opChoose, finite, n, minus(apply(">", n, number(0)), apply("<", n, number(0)))), finite
	}
	var split []*quantity
	for _, e := range t.events {
		for _, a := range e.sets {
			if q := a.target; q.kind == "parameter" && q.changed && q.rate == nil && !q.solved && (infinite(q.start) || infinite(a.value)) {
				q.changed, split = false, append(split, q)
			}
		}
	}
	for _, q := range split {
		upper := t.add(&quantity{place: q.place, kind: q.kind, name: t.fresh(q.name + "_value"), changed: true})
		lower := t.add(&quantity{place: q.place, kind: q.kind, name: t.fresh(q.name + "_finite"), changed: true})
		upper.start, lower.start = halves(q.start)
		q.rule, q.output = apply("/", upper.ref(), lower.ref()), true
		for _, e := range t.events {
			for i := 0; i < len(e.sets) && t.spend(1); i++ {
				if a := e.sets[i]; a.target == q {
					above, below := halves(a.value)
					e.sets[i] = assignment{upper, above}
					e.sets = append(e.sets, assignment{lower, below})
				}
			}
		}
	}
}
