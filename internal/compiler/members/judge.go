package members

import (
	"math"

	"github.com/pnodegen/pnodegen/internal/ir/lane"
	"github.com/pnodegen/pnodegen/symdiff"
)

const (
	// The next step is safety times what the error suggests, and from shortest to longest times the last.
	safety, shortest, longest = 0.85, 0.1, 5
	// vanishing is a step that has too few digits, as a share of the time.
	vanishing = 0x1p-44
	// Beyond its estimated error, the shaken twin gets a share of what a step may have, so that it
	// shows an instability where the steps are exact, and rounding as a share of the state.
	shakeShare, rounding = 3e-4, 0x1p-45
	// It also gets the pilot's estimated errors, this many times. They count only where halving a step
	// does not help as much as it should, as on the way to a pole.
	halves = 32
	// dip is how far below its peak a state may have lost its digits to an absolute tolerance.
	dip = 1e-6
)

func (b *builder) judge() {
	zero, one := b.Const(0), b.Const(1)
	t, end := b.get(b.T()), b.get(b.End())
	excess := b.largest(each(lane.Runs, func(run int) node { return b.get(b.At(run+lane.Shift) + b.Slot.Excess) }))
	tried, least := b.abs(b.Sub(end, t)), b.max(b.times(0x1p-40, b.get(b.Longest)), b.times(4*vanishing, b.abs(t)))
	sudden := b.Mul(b.leavesZero(), b.less(b.times(2, least), tried))
	good := b.pick(sudden, zero, b.Apply(symdiff.LessEq, excess, one))
	near, surprise := b.near()
	barred, near := b.pick(good, b.barred(), zero), b.pick(good, near, zero)
	// A step that grew freely could come to span whole periods of a margin.
	if b.Switches > 0 {
		surprise = b.min(surprise, b.Const(2))
		surprise = b.Mul(surprise, surprise)
		excess = b.max(excess, b.Mul(surprise, surprise))
	}
	taken := b.less(b.Add(barred, near), good)
	update := func(offset int, value node) node {
		value = b.pick(taken, value, b.get(offset))
		b.set(offset, value)
		return value
	}

	length := b.pick(sudden, least, b.nextLength(excess, tried, good))
	attempts := b.Add(b.get(b.Attempts), one)
	b.set(b.Length, length)
	b.set(b.Attempts, attempts)
	update(b.Steps, b.Add(b.get(b.Steps), one))
	misfit := b.pick(b.less(one, b.get(b.At(lane.ShakenEnd)+b.Slot.Misfit)), one, b.Const(-1))
	misfits := update(b.Misfits, b.max(b.Add(b.get(b.Misfits), misfit), zero))
	now := update(b.T(), end)

	status := zero
	for _, reason := range []struct {
		bit       float64
		condition node
	}{
		{lane.Arrived, b.Apply(symdiff.Equal, now, b.get(b.Target))},
		{lane.Unfit, b.less(b.get(b.Patience), misfits)},
		{lane.Parted, b.pick(taken, b.follow(update), zero)},
		{lane.Stuck, b.either(b.less(b.get(b.Allowance), attempts), b.less(length, b.Add(b.times(vanishing, b.abs(t)), b.Const(1e-100))))},
		{lane.Barred, barred}, {lane.Near, near},
	} {
		status = b.Add(status, b.pick(reason.condition, b.Const(reason.bit), zero))
	}
	b.set(b.Status, status)
}

// nextLength sizes a step from the one that was tried. A good one that a target cut short changes nothing.
func (b *builder) nextLength(excess, tried, good node) node {
	growth := b.max(excess, b.Const(1e-30))
	for range 4 {
		growth = b.rsqrt(growth)
	}
	length := b.Mul(tried, b.min(b.max(b.Div(b.Const(safety), growth), b.Const(shortest)), b.Const(longest)))
	cut := b.pick(good, b.less(tried, b.times(0.4, b.get(b.Length))), b.Const(0))
	return b.pick(cut, b.get(b.Length), b.min(length, b.get(b.Longest)))
}

// follow moves the copies to the end of the step, and returns whether they have parted.
func (b *builder) follow(update func(offset int, value node) node) (parted node) {
	parted, dipped := b.Const(0), b.get(b.Dipped)
	for i := range b.States {
		pilot, twin, shaken := b.get(b.Y(lane.PilotEnd)+i), b.get(b.Y(lane.TwinEnd)+i), b.shake(i)
		update(b.Y(lane.Pilot)+i, pilot)
		update(b.Y(lane.Twin)+i, twin)
		update(b.Y(lane.Shaken)+i, shaken)

		size, floor, sign := b.abs(pilot), b.get(b.Floors+i), b.get(b.Signs+i)
		peak := b.max(size, b.get(b.Peaks+i))
		update(b.Peaks+i, peak)
		gained := b.pick(b.less(b.times(lane.Clear, floor), size), b.sign(pilot), b.Const(0))
		update(b.Signs+i, b.pick(b.negative(b.onItsSide(i, pilot)), b.Const(math.NaN()), b.pick(sign, sign, gained)))
		sunk := b.less(b.max(size, b.abs(b.get(b.Y(lane.Pilot)+i))), b.times(dip, peak))
		dipped = b.pick(b.less(b.Const(lane.Tiny), floor), b.either(dipped, sunk), dipped)

		// An error passes through zero at other times than the twin's.
		distance := b.Add(b.abs(b.Sub(twin, pilot)), b.abs(b.Sub(shaken, twin)))
		update(b.Distances+i, distance)
		update(b.Doubts+i, b.max(distance, b.get(b.Distances+i)))
		update(b.Widest+i, b.max(distance, b.get(b.Widest+i)))
		parted = b.either(parted, b.less(b.Mul(b.get(b.Limit), b.Add(peak, b.get(b.Least))), distance))
	}
	update(b.Dipped, dipped)
	return parted
}

func (b *builder) sign(x node) node { return b.pick(b.negative(x), b.Const(-1), b.Const(1)) }

// shake returns the shaken twin's state i with a sample of its local error added, if it moves. The sample
// comes from the digits of its move, so that equal and opposite states stay so. A state that has kept
// its sign and is lost in its error is pushed away from zero, where it would grow from.
func (b *builder) shake(i int) node {
	y, steps := b.get(b.Y(lane.ShakenEnd)+i), b.get(b.Steps)
	size, moved := b.abs(y), b.abs(b.Sub(y, b.get(b.Y(lane.Shaken)+i)))
	allowed := b.allowed(i, size)
	local := func(slot int) node { return b.get(b.At(slot) + b.Slot.Errors + i) }
	spread := b.Add(local(lane.ShakenEnd), b.times(halves, b.Add(local(lane.Middle), local(lane.PilotEnd))))
	spread = b.Add(b.Add(spread, b.times(shakeShare, allowed)), b.times(rounding, size))

	phase := b.Add(b.Div(b.times(0x1p36, moved), b.Add(b.Add(moved, size), allowed)), b.times(math.Phi/1024, b.Mul(steps, steps)))
	phase = b.Add(phase, b.times(math.Phi, steps))
	sample := b.Mul(b.sign(y), b.pick(b.less(b.Sub(phase, b.Apply(symdiff.Floor, phase)), b.Const(0.5)), b.Const(-1), b.Const(1)))
	kept := b.get(b.Signs + i)
	lost := b.less(size, b.Mul(b.times(100, spread), b.abs(kept)))
	return b.pick(moved, b.Add(y, b.Mul(spread, b.pick(lost, kept, sample))), y)
}
