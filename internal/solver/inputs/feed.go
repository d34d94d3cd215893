package inputs

import (
	"math"
	"slices"
	"unsafe"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// stride is how many of the past's own steps one step may read. A longer one could miss a spike.
const stride = 8

// Feed gives one march its inputs, and keeps its past.
type Feed struct {
	// Model is bound to the feed, for one goroutine. Its Branches also says on which side of each
	// jump a table's argument lies, and of each kink a lag that moves.
	Model *abi.Model
	*lookup
	kinks
	keepAll bool

	// The inputs that drive the model: its delays, those of them whose lags move, and the tables
	// whose rows come at unknown times.
	delays, moving, roaming []int
	reach                   float64   // the longest lag that there can be
	former                  []float64 // the guess before the last
}

// NewFeed returns the feed of a march at the start. If it leads, the source's own model reads its past.
func (s *Source) NewFeed(leads bool) *Feed {
	f := &Feed{lookup: s.newLookup(), keepAll: leads && s.keepAll}
	f.marching = true
	for k, input := range s.List {
		switch {
		case input.Table >= 0:
			if input.Drives && input.Motion == abi.Free {
				f.roaming = append(f.roaming, k)
			}
			continue
		case !input.Drives && !leads:
			continue
		case input.Motion == abi.Still:
			f.reach = max(f.reach, s.atStart[k])
		default:
			f.reach = math.Inf(1)
		}
		if f.past == nil {
			f.past = newPast(s.kept, s.t0, s.y0)
		}
		if input.Drives {
			if f.delays = append(f.delays, k); input.Motion != abi.Still {
				f.moving = append(f.moving, k)
			}
		}
	}
	f.prepareKinks()
	f.Model = s.bind(f.lookup)
	if f.addBranches(); leads {
		s.leader = f
	}
	return f
}

func (f *Feed) addBranches() {
	// The derivative of an algebraic state may jump at every row.
	everyRow := f.Model.Algebra != nil
	jumping := slices.DeleteFunc(slices.Clone(f.roaming), func(k int) bool { return !everyRow && slices.Max(f.tables[f.List[k].Table].jumps) == 0 })
	m, more := f.Model, len(f.moving)+len(jumping)
	if more == 0 {
		return
	}
	own, count := m.Branches, m.TimeSwitches+m.StateSwitches
	m.StateSwitches += more
	m.Branches.Run = func(c *abi.Call) {
		t, out := *c.Buf[0], unsafe.Slice(c.Buf[3], count+more)[count:]
		if own.Run != nil {
			own.Run(c)
		} else {
			f.fill(&f.driving, t, unsafe.Slice(c.Buf[1], len(f.y0)))
		}
		for n, k := range f.moving {
			out[n] = float64(f.stretch(t, f.arguments[k]))
		}
		for n, k := range jumping {
			table := &f.tables[f.List[k].Table]
			cell := interval(table.x, f.arguments[k], f.places[k])
			if !everyRow {
				cell = int(table.jumps[cell])
			}
			out[len(f.moving)+n] = float64(cell)
		}
	}
}

// NeedsCurve reports whether the feed must see the polynomial of each step. A nil feed does not.
func (f *Feed) NeedsCurve() bool { return f != nil && (f.past != nil || f.roaming != nil) }

// Record appends a step to the past. From now on only the times from since on will be evaluated.
func (f *Feed) Record(to, natural float64, powers []float64, since float64) {
	if f.past == nil || to <= f.past.end {
		return
	}
	if f.past.add(to, natural, powers); !f.keepAll {
		f.past.forget(since - f.reach)
		f.forgetKinks()
	}
}

// Amend makes the states y throughout the past's last piece, if that is no more than the gap around
// time t. A nil feed has no past.
func (f *Feed) Amend(t float64, y []float64) {
	if f == nil || f.past == nil || len(f.past.joints) == 0 {
		return
	}
	piece := f.past.piece(len(f.past.joints) - 1)
	if math.Abs(piece[origin]-t) > 1e-12*math.Abs(t) {
		return
	}
	for column, i := range f.past.kept {
		*powersOf(piece, column) = [terms]float64{y[i]}
	}
}

// Fits fails if the past has grown beyond a limit in bytes, where 0 is none.
func (f *Feed) Fits(limit int64) error {
	if f.past == nil || limit == 0 || f.past.bytes() <= limit {
		return nil
	}
	return fault.At(fault.ErrStepLimit, f.past.end, -1, "the past that the delays may read fills the memory; shorten the span, or raise the limit")
}

// Settle notes that the march stands at (t, y), and holds each roaming table to its cell there. So
// the field is smooth on the next step, which must end where an argument Leaves its cell.
func (f *Feed) Settle(t float64, y []float64) {
	if f.roaming == nil && f.moving == nil {
		return
	}
	f.Release()
	f.fill(&f.driving, t, y)
	for _, k := range f.roaming {
		f.held[k] = f.places[k]
	}
}

// Release lets the tables follow their arguments.
func (f *Feed) Release() {
	for _, k := range f.roaming {
		f.held[k] = -1
	}
}

// Holds reports whether any table is held to a cell.
func (f *Feed) Holds() bool { return f.roaming != nil && f.held[f.roaming[0]] >= 0 }

// Leaves reports whether an argument lies beyond the cell that its table is held to.
func (f *Feed) Leaves(t float64, y []float64) bool {
	if len(f.driving.levels) > 1 {
		f.fill(&f.driving, t, y)
	} else {
		f.locate(t, y)
	}
	return slices.ContainsFunc(f.roaming, func(k int) bool { return f.tables[f.List[k].Table].outside(f.held[k], f.arguments[k]) })
}

// Longest cuts a step from time t down to one that cannot miss what the past holds.
func (f *Feed) Longest(t, length float64) float64 {
	for _, k := range f.delays {
		then, seen := t-f.arguments[k], 0.0
		for j := interval(f.past.joints, then, f.places[k]); j < len(f.past.joints) && f.past.joints[j] < then+length; j++ {
			if seen += f.past.piece(j)[detail]; seen > stride {
				length = f.past.joints[j] - then
			}
		}
	}
	return length
}
