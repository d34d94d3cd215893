package members

import "github.com/pnodegen/pnodegen/internal/ir/lane"

// slack is the share of its peak at which a state is taken to be, however small it is. Below that, its
// field may be all rounding.
const slack = 1e-4

func (b *builder) aim() {
	t, target, length := b.get(b.T()), b.get(b.Target), b.get(b.Length)
	rest := b.abs(b.Sub(target, t))
	// Two even steps are better than a long one and a sliver.
	ahead := b.Add(t, b.Mul(b.get(b.Direction), b.min(length, b.times(0.5, rest))))
	end := b.pick(b.less(b.times(1.05, length), rest), ahead, target)
	middle := b.Add(t, b.times(0.5, b.Sub(end, t)))
	for slot, times := range [][2]node{lane.Pilot: {t, middle}, lane.Twin: {t, end}, lane.Shaken: {t, end}, lane.Middle: {middle, end}} {
		b.set(b.At(slot)+b.Slot.From, times[0])
		b.set(b.At(slot)+b.Slot.To, times[1])
	}
	b.set(b.Leeway, b.Sub(b.Sub(b.get(b.Leeway), b.Const(1./lookAttempts)), b.Div(b.times(looks, b.abs(b.Sub(end, t))), b.get(b.Longest))))
	for i, peak := range b.vector(b.Peaks) {
		usual := b.Add(b.get(b.ATol), b.Mul(b.times(slack, b.get(b.RTol)), peak))
		turned := b.Sub(b.get(b.Signs+i), b.get(b.Signs+i)) // NaN if so
		b.set(b.Floors+i, b.pick(b.less(b.get(b.Thresholds+i), b.Add(peak, turned)), b.Const(lane.Tiny), usual))
	}
}
