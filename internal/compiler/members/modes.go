package members

import (
	"slices"

	"github.com/pnodegen/pnodegen/internal/ir/lane"
)

// On long steps the implicit method damps even a mode that grows, and would stay on a rest state that
// has turned unstable. With tau a quarter of the step, C = (I + tau J)/(I - tau J) has an eigenvalue
// outside the unit circle for each such mode. A high power of C is then large, and holds the one
// that grows most. (I - C)/2 is near 0 on it if the step resolves it, and near 1 if not.

const (
	// grown is a size of the power that no choice of units explains.
	grown = 1e30
	// resolved is the most that (I - C)/2 may be.
	resolved = 0.45
	// While no mode grows, a member looks again after lookAttempts, and that many times in its longest step.
	lookAttempts, looks = 32, 12
)

func (b *builder) cayley() {
	d, t, y := b.States, b.get(b.T()), b.vector(b.Y(lane.Pilot))
	jac, next := b.jacobian(t, y), b.vector(b.Y(lane.PilotEnd))
	loops := b.loops()
	for j := range d {
		alive := b.max(b.abs(y[j]), b.abs(next[j])) // a state that rests at zero has nothing to grow from
		for i := range d {
			if jac[i][j] = b.pick(alive, jac[i][j], b.Const(0)); !loops[i*d+j] {
				jac[i][j] = b.Const(0)
			}
		}
	}
	shift := b.Div(b.Const(4), b.Sub(b.get(b.End()), t))
	system, c := b.factorise(shift, jac), make([]node, d*d)
	for j := range d {
		unit := each(d, func(int) node { return b.Const(0) })
		unit[j] = b.Add(shift, shift)
		for i, entry := range system.solve(unit) {
			c[i*d+j] = entry
		}
		c[j*d+j] = b.Sub(c[j*d+j], b.Const(1))
	}
	b.setMatrix(b.Cayley, c)
	b.setMatrix(b.Power, c)
	b.set(b.Growth, b.Const(1))
}

func (b *builder) square() {
	power := b.matrix(b.Power)
	power = b.product(power, power)
	power = b.product(power, power)
	size := b.Add(b.norm(power), b.Const(lane.Tiny))
	inverse := b.Div(b.Const(1), size)
	b.setMatrix(b.Power, each(len(power), func(k int) node { return b.Mul(power[k], inverse) }))
	growth := b.Mul(b.get(b.Growth), b.get(b.Growth))
	b.set(b.Growth, b.min(b.max(b.Mul(b.Mul(growth, growth), size), b.Const(1e-60)), b.Const(1e60)))
}

func (b *builder) growing() {
	power := b.matrix(b.Power)
	moved := b.product(b.matrix(b.Cayley), power)
	excess := b.times(0.5/resolved, b.norm(each(len(power), func(k int) node { return b.Sub(power[k], moved[k]) })))
	for range 4 {
		excess = b.Mul(excess, excess)
	}
	own, grows, leeway := b.At(lane.PilotEnd)+b.Slot.Excess, b.less(b.Const(grown), b.get(b.Growth)), b.get(b.Leeway)
	free := b.less(b.Const(0), leeway)
	b.set(own, b.pick(b.less(free, grows), b.max(b.finite(excess, failed), b.get(own)), b.get(own)))
	b.set(b.Leeway, b.pick(free, leeway, b.Sub(b.Const(1), grows)))
}

// loops marks, row after row, the pairs of states that depend on each other, however indirectly. The
// Jacobian's other entries have no part in its eigenvalues.
func (m *Model) loops() []bool {
	d := m.States
	reaches := make([]bool, d*d)
	for i, columns := range m.sparsity {
		reaches[i*d+i] = true
		for _, j := range columns {
			reaches[i*d+j] = true
		}
	}
	for via := range d {
		for k := range reaches {
			reaches[k] = reaches[k] || reaches[k/d*d+via] && reaches[via*d+k%d]
		}
	}
	for k := range reaches {
		reaches[k] = reaches[k] && reaches[k%d*d+k/d]
	}
	return reaches
}

// matrix loads one that is zero but for the loops.
func (b *builder) matrix(offset int) []node {
	loops := b.loops()
	return each(len(loops), func(k int) node {
		if !loops[k] {
			return b.Const(0)
		}
		return b.get(offset + k)
	})
}

func (b *builder) setMatrix(offset int, entries []node) {
	for k, inLoop := range b.loops() {
		if inLoop {
			b.set(offset+k, entries[k])
		}
	}
}

func (b *builder) product(x, y []node) []node {
	d := b.States
	return each(d*d, func(at int) node {
		sum := b.Const(0)
		for k := range d {
			sum = b.Add(sum, b.Mul(x[at/d*d+k], y[k*d+at%d]))
		}
		return sum
	})
}

func (b *builder) norm(entries []node) node {
	entries = slices.DeleteFunc(slices.Clone(entries), func(n node) bool { return n.Is(0) })
	return b.largest(each(len(entries), func(k int) node { return b.abs(entries[k]) }))
}
