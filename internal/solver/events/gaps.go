package events

import (
	"cmp"
	"math"
	"slices"
	"unsafe"

	"github.com/pnodegen/pnodegen/internal/solver/switches"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// AddGaps returns the gaps with one that ends at each of the rules' times after t0. Gaps that
// touch become one.
func AddGaps(gaps []switches.Gap, events *abi.Events, t0, t1 float64) []switches.Gap {
	direction := math.Copysign(1, t1-t0)
	all := slices.Clone(gaps)
	for _, a := range schedule(events, t0, t1) {
		if a.t != t0 {
			width := min(max(0x1p-50*math.Abs(a.t), 0x1p-100*math.Abs(t1-t0)), math.Abs(a.t-t0))
			all = append(all, switches.Gap{Before: a.t - direction*width, After: a.t})
		}
	}
	slices.SortFunc(all, func(a, b switches.Gap) int { return cmp.Compare(a.Before*direction, b.Before*direction) })
	merged := all[:0]
	for _, gap := range all {
		if n := len(merged) - 1; n >= 0 && (gap.Before-merged[n].After)*direction <= 0x1p-48*math.Abs(gap.Before) {
			merged[n].After = direction * max(merged[n].After*direction, gap.After*direction)
		} else {
			merged = append(merged, gap)
		}
	}
	return merged
}

// Script returns events that repeat the occurrences at their times, whatever the solution does.
func Script(events *abi.Events, occurrences []Occurrence, states int) *abi.Events {
	script := &abi.Events{}
	for _, o := range occurrences {
		rule := events.Rules[o.Rule]
		script.Rules = append(script.Rules, abi.Rule{Text: rule.Text, Times: []float64{o.T}, Sets: rule.Sets, Reset: withHeld(rule.Reset, o.Held, states)})
	}
	return script
}

// withHeld returns a reset that reads the given held values behind that many states.
func withHeld(reset abi.Kernel, held []float64, states int) abi.Kernel {
	if held == nil || reset.Run == nil {
		return reset
	}
	return abi.Kernel{Scratch: reset.Scratch, Run: func(c *abi.Call) {
		own := *c
		own.Buf[1] = &slices.Concat(unsafe.Slice(c.Buf[1], states), held)[0]
		reset.Run(&own)
	}}
}
