package lanes

import (
	"context"
	"slices"

	"github.com/pnodegen/pnodegen/internal/solver/events"
	"github.com/pnodegen/pnodegen/internal/solver/inputs"
	"github.com/pnodegen/pnodegen/internal/solver/switches"
)

// maxGaps bounds the switches in time of a member in a lane.
const maxGaps = 1 << 16

// timetable is what is known beforehand of the members that share some parameters.
type timetable struct {
	params []float64
	// gaps has the switches in time, the timed events and the rows of tables. A bump is a gap of no width.
	gaps  []switches.Gap
	lines func(t float64) []float64 // of the tables, if there are any
}

// timetableOf returns the member's, or nil if it cannot ride. The one before mostly had the same.
func (e *Engine) timetableOf(ctx context.Context, member *Member) *timetable {
	m, params := e.Model, member.Params
	if e.timetable != nil && !slices.ContainsFunc(m.Members.Timing, func(k int) bool { return e.timetable.params[k] != params[k] }) {
		return e.timetable
	}
	gaps, err := switches.Times(ctx, m, e.params, e.T0, e.T1, maxGaps)
	bumps, another := switches.Bumps(ctx, m, e.params, e.T0, e.T1, maxGaps)
	if err != nil || another != nil {
		return nil
	}
	table := &timetable{params: slices.Clone(params)}
	if m.Inputs != nil {
		source, err := inputs.New(ctx, m, table.params, slices.Clone(member.Y0), e.T0, e.T1)
		if err != nil {
			return nil
		}
		gaps, table.lines = source.Gaps(gaps), source.Lines()
	}
	if m.Events != nil {
		gaps = events.AddGaps(gaps, m.Events, e.T0, e.T1)
	}
	for _, t := range bumps {
		for ; len(gaps) > 0 && e.before(gaps[0].After, t); gaps = gaps[1:] {
			table.gaps = append(table.gaps, gaps[0])
		}
		if len(gaps) == 0 || e.before(t, gaps[0].Before) {
			table.gaps = append(table.gaps, switches.Gap{Before: t, After: t})
		}
	}
	table.gaps, e.timetable = append(table.gaps, gaps...), table
	return table
}

// schedule gives a member its timetable, and fires the events at the start on y. It reports whether
// the member can ride.
func (e *Engine) schedule(ctx context.Context, s *seat, y []float64) bool {
	table := e.timetableOf(ctx, s.Member)
	if table == nil {
		return false
	}
	if s.gaps, s.lines, s.params = table.gaps, table.lines, s.Params; s.lines != nil {
		s.params = slices.Clone(e.params)
		e.takeLines(s, e.T0)
	}
	if rules := e.Model.Events; rules != nil {
		first, err := events.AtStart(rules, s.params, e.T0, e.T1, y, nil)
		if err != nil || first.Stopped || first.Waits() {
			return false
		}
		s.machine = events.New(rules, s.params, e.T0, e.T1, y)
		s.machine.Resume(first.Backlog())
	}
	return true
}

// takeLines gives a member the lines that its tables follow from time t up to its next gap.
func (e *Engine) takeLines(s *seat, t float64) {
	if s.lines == nil {
		return
	}
	next := e.T1
	if len(s.gaps) > 0 {
		next = s.gaps[0].Before
	}
	copy(s.params[e.Model.Params:], s.lines(t/2+next/2))
	copy(e.params, s.params)
	s.write(e.Params, s.params)
}
