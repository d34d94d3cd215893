package pilot

import (
	"cmp"
	"context"
	"math"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
	"github.com/pnodegen/pnodegen/internal/solver/constraint"
	"github.com/pnodegen/pnodegen/internal/solver/events"
	"github.com/pnodegen/pnodegen/internal/solver/sliding"
)

// crowded is how many steps a march takes at most to get clear of switches.
const crowded = 64

// March is a solve under way.
type March struct {
	Task
	state
	curve  *Curve
	pieces int // taken so far

	// The smooth stretch that is under way began at from, and ends at end or at a switch on the state.
	from, end float64
	running   bool

	budget   budget
	stepper  stepper
	finder   finder
	rules    *events.Machine // nil if the model has no events
	resting  resting
	barriers barriers
	feeder   feeder
	algebra  *constraint.System // nil for a plain ODE
	leaps    int                // how many are under way, one within another
	tries    int
}

// state is where a march stands, and the step that it last tried.
type state struct {
	field *kernelset.Evaluator
	slide *sliding.Field // nil if the model has no guards
	// The time is origin + t. The origin is 0 except during a leap.
	origin, t float64
	direction float64
	y, f      []float64
	carry     []float64 // what rounding took from y
	h         float64   // the size of the next step, if nothing cuts it short

	rise, nextY, nextF, powers []float64
	worst                      int // the state with the largest error
}

// Start returns a march that stands at T0.
func Start(task Task) *March {
	d := len(task.Y0)
	take := carve((6 + terms) * d)
	m := &March{Task: task, state: state{
		t: task.T0, direction: math.Copysign(1, task.T1-task.T0),
		y: take(d), f: take(d), carry: take(d), rise: take(d), nextY: take(d), nextF: take(d), powers: take(terms * d),
	}}
	m.feeder.prepare(m)
	m.field = kernelset.NewEvaluator(m.Model.Field, m.Params)
	copy(m.y, task.Y0)
	m.curve = newCurve(d, m.direction, task.T0)
	m.algebra = constraint.New(m.Model, m.Params)
	if task.Model.GuardCount > 0 {
		m.slide = sliding.New(m.Model, task.Params, m.direction)
	}
	if task.Events != nil {
		m.rules = events.New(m.Events, task.Params, task.T0, task.T1, task.Y0)
		m.rules.Resume(task.Backlog)
		m.rules.Settle = func(float64, []float64) error { return m.settle() }
	}
	m.feeder.probe(m, m.budget.prepare)
	m.stepper.prepare(m)
	m.finder.prepare(m)
	m.barriers.prepare(m)
	return m
}

// carve returns a function that hands out parts of one array of n numbers.
func carve(n int) func(n int) []float64 {
	all := make([]float64, n)
	return func(n int) []float64 {
		part := all[:n:n]
		all = all[n:]
		return part
	}
}

// Here returns the time that the march has reached, and the states there.
func (m *March) Here() (t float64, y []float64) { return m.t, m.y }

// Done reports whether the march has reached T1, or an event has stopped it.
func (m *March) Done() bool { return m.t == m.T1 }

// Pieces counts the steps taken.
func (m *March) Pieces() int { return m.pieces }

// Curve returns the solution since the start, or since the curve's last Forget.
func (m *March) Curve() *Curve { return m.curve }

// Cut ends the curve's last segment where the march stands. The next goes on from there.
func (m *March) Cut() {
	if m.running && m.curve.before(m.from, m.t) {
		m.closeSegment(m.t)
		m.from = m.t
	}
	if m.Done() && len(m.curve.Segments) == 0 && m.curve.Times[0] == m.T0 {
		m.curve.addSegment(Segment{From: m.T0, To: m.T1})
	}
}

// Advance takes that many more steps, or fewer at the end, and then any that it needs to get
// clear of a switch. Where switches are too dense for that, it halts just past one.
func (m *March) Advance(ctx context.Context, pieces int) error {
	for goal := m.pieces + pieces; !m.Done() && (m.pieces < goal || !m.Shaken && m.nearSwitch()); {
		if m.tries++; m.tries%16 == 0 || m.stepper.stiff {
			if err := m.check(ctx); err != nil {
				return err
			}
		}
		if err := m.move(); err != nil {
			return err
		}
		if m.pieces > goal+crowded && m.curve.before(m.t, m.from) {
			break
		}
	}
	if m.rules != nil {
		return m.rules.Check(m.t)
	}
	return nil
}

func (m *March) nearSwitch() bool {
	return m.finder.hunting || !m.running || m.t == m.end || !m.curve.before(m.from, m.t)
}

// move does the next thing: it starts a smooth stretch, tries a step, or crosses a switch.
func (m *March) move() error {
	switch {
	case !m.running:
		m.end = m.nextGap()
		if m.from, m.running = m.t, true; m.t != m.end {
			return m.restart()
		}
	case m.t == m.feeder.echo.Before:
		return m.feeder.crossEcho(m)
	case m.t == m.end:
		return m.crossGap()
	case m.finder.located(m):
		return m.crossSwitch()
	default:
		from := m.t
		if m.step(m.aim()); m.h < resolution(m.t) {
			return m.leap()
		}
		if err := m.mend(from); err != nil || m.t == from {
			return err
		}
		return m.resting.wake(m)
	}
	return nil
}

// nextGap returns where the next switch in time begins, or the end of the span.
func (m *March) nextGap() float64 {
	gap, _ := m.comingGap()
	return gap.Before
}

func (m *March) check(ctx context.Context) error {
	if m.pieces > m.MaxPieces {
		return m.tooManySteps()
	}
	if m.Progress != nil {
		m.Progress((m.t - m.T0) / (m.T1 - m.T0))
	}
	return cmp.Or(ctx.Err(), m.finder.chatter(m), m.feeder.check(m))
}

// restart begins a smooth stretch, with a cautious step.
func (m *March) restart() error {
	if err := m.feeder.restart(m); err != nil {
		return err
	}
	if err := m.settle(); err != nil {
		return err
	}
	if m.sliding() {
		m.slide.Release(m.t, m.y, m.f)
	}
	m.eval(m.t, m.y, m.f)
	if i := fault.FirstNotFinite(m.f); i >= 0 {
		return fault.At(fault.ErrNotFinite, m.t, i, "its equation gives %v", m.f[i])
	}
	m.h = min(m.MaxStep, math.Abs(m.end-m.t))
	for i, f := range m.f {
		if peak := m.budget.peak[i]; peak > 0 {
			m.h = min(m.h, max(0.1*peak/math.Abs(f), 1e-6*m.MaxStep))
		}
	}
	m.h = max(m.h, 1e3*resolution(m.t))
	m.stepper.restart(m)
	m.finder.restart(m)
	m.barriers.restart(m)
	return nil
}

func (s *state) eval(t float64, y, f []float64) {
	if s.sliding() {
		s.slide.At(s.origin+t, y, f)
	} else {
		s.field.At(s.origin+t, y, f)
	}
}

// resolution is the shortest step that makes sense at time t.
func resolution(t float64) float64 { return 2e-15*math.Abs(t) + 1e-200 }
