package pnodegen

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"math/bits"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/compiler/inprocess"
	"github.com/pnodegen/pnodegen/symdiff"
)

// Building a kernel does not watch a context, so these limits keep it short. They are tighter than the
// command line's, and docs/embedding.md states them.
const (
	maxBytes  = 256 << 10
	maxStates = 1000
	maxOrder  = 8
	maxEvents = 1000
	maxInputs = 1000    // delays and look-ups in tables
	maxTimes  = 100_000 // of all events
	maxRows   = 100_000 // of the tables that the text computes
	// With no order named, a solve may choose up to chosenOrder. A model too large for that gets lowOrder.
	chosenOrder, lowOrder = 6, 3
	// maxWork bounds the operations of the Taylor coefficients and of the Jacobian, roughly.
	maxWork = 500_000

	defaultMaxMemory = 256 << 20
)

// compile reads a model and refuses one that would take long to compile.
func compile(ctx context.Context, text string, opts CompileOptions, set map[string]float64) (*inprocess.Model, error) {
	order := opts.Order
	if order < 0 || order > maxOrder {
		return nil, fmt.Errorf("order %d is out of range: use 1 to %d", order, maxOrder)
	}
	m, err := read(ctx, text, opts, set)
	if err != nil {
		return nil, err
	}
	if err := checkCounts(m, opts); err != nil {
		return nil, err
	}
	roots := m.Expressions()
	if order == 0 && m.Order == 0 && tooMuchWork(roots, chosenOrder) {
		order = lowOrder
	}
	if tooMuchWork(roots, cmp.Or(order, m.Order, chosenOrder)) {
		return nil, errTooMuchWork
	}
	model, err := inprocess.New(m, order)
	if err == nil && model.Algebra != nil && tooMuchWork(model.Derivatives(), model.Order) {
		return nil, errTooMuchWork
	}
	return model, err
}

var errTooMuchWork = fmt.Errorf("the model's derivatives need more than the limit of %d operations; simplify it or lower its order", maxWork)

func checkCounts(m *dsl.Model, opts CompileOptions) error {
	var times, rows, points int
	for _, e := range m.Events {
		times += len(e.Times)
	}
	for _, t := range m.Tables {
		if _, given := opts.Tables[t.Name]; !given {
			rows += len(t.X)
		}
	}
	if m.Boundary != nil && !m.Boundary.OnRequest {
		points = len(m.Boundary.Times) * len(m.States)
	}
	for _, c := range []struct {
		what         string
		count, limit int
	}{
		{"states", len(m.States), maxStates}, {"events", len(m.Events), maxEvents}, {"times of events", times, maxTimes},
		{"delays and look-ups in tables", len(m.Inputs), maxInputs}, {"rows in tables of formulas", rows, maxRows},
		{"states at the times of its boundary conditions", points, 2 * maxStates},
	} {
		if c.count > c.limit {
			return fmt.Errorf("the model has %d %s, and the limit is %d", c.count, c.what, c.limit)
		}
	}
	return nil
}

// tooMuchWork counts each operation once for every pair of Taylor coefficients, and once for
// every state that it depends on. It stops at the limit, so it is quick for any model.
func tooMuchWork(roots []*symdiff.Node, order int) bool {
	work, order := 0, max(order, lowOrder)
	states := map[*symdiff.Node]*big.Int{} // as sets of bits
	for _, n := range symdiff.Sorted(roots...) {
		set := new(big.Int)
		if n.Op == symdiff.Load && n.Slot.Buffer == symdiff.StateBuffer {
			set.SetBit(set, n.Slot.Index, 1)
		}
		for _, a := range n.Operands() {
			set.Or(set, states[a])
		}
		states[n] = set
		times := order * order
		for _, word := range set.Bits() {
			times += bits.OnesCount(uint(word))
		}
		if work += weight(n.Op) * times; work > maxWork {
			return true
		}
	}
	return false
}

// weight is about what the derivative of an operation costs to compile, in products.
func weight(op symdiff.Op) int {
	switch op {
	case symdiff.Const, symdiff.Load, symdiff.Neg, symdiff.Add, symdiff.Sub, symdiff.Mul:
		return 1
	case symdiff.Pow:
		return 40
	}
	return 6
}
