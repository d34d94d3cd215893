package pilot

import (
	"fmt"
	"math"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
	"gonum.org/v1/gonum/floats"
)

const (
	// After this many switches with no smooth step between, a step that passes the error
	// test may cross one: it is probably a kink that rounding flips.
	flickerLimit = 16
	// chatterFlips is how many switches, beyond a few for each in the model, show their pace.
	chatterFlips = 256
)

// ErrChatter is the kind of vanishing step that a sliding mode causes.
var ErrChatter = fmt.Errorf("%w, as a switch flips back and forth", fault.ErrVanishingStep)

// finder finds the switches that depend on the state. A step that crosses one is dropped,
// shorter ones close in until the switch is pinned down, and then the march restarts on its other side.
type finder struct {
	branches   *kernelset.Evaluator // nil if the model has no such switch
	here, next []float64
	y, f       []float64
	grazing    grazing

	hunting bool
	halve   bool    // false after a half step, when the rest of the way is tried again
	aimed   float64 // a better length than the half, if there is one
	beyond  float64 // while hunting, a time past the switch
	misses  int     // hunts that have found nothing, since the last smooth step
	flicker int
	flips   int // since the time mark
	mark    float64
}

func (e *finder) prepare(m *March) {
	if n := m.Model.TimeSwitches + m.Model.StateSwitches; m.Model.StateSwitches > 0 {
		e.mark = m.t
		e.branches = kernelset.NewEvaluator(m.Model.Branches, m.Params)
		e.here, e.next, e.y, e.f = make([]float64, n), make([]float64, n), make([]float64, len(m.y)), make([]float64, len(m.y))
	}
}

func (e *finder) restart(m *March) {
	if e.hunting = false; e.branches != nil {
		e.look(m, m.t, m.y, e.here)
	}
}

// differs reports whether some switch goes another way at (t, y).
func (e *finder) differs(m *March, t float64, y []float64) bool {
	held := e.look(m, t, y, e.next)
	for k := m.Model.TimeSwitches; k < len(e.next); k++ {
		if math.Abs(e.next[k]-e.here[k]) > 0 {
			return true
		}
	}
	return !held
}

// look writes the branches at (t, y), and reports whether a solution that slides is still held there.
func (e *finder) look(m *March, t float64, y, branches []float64) (held bool) {
	if held = true; m.sliding() {
		held, y = m.slide.Holds(t, y, e.f)
	}
	e.branches.At(t, y, branches)
	return held
}

// limit is the length of the next step.
func (e *finder) limit(m *March) float64 {
	switch {
	case !e.hunting:
		return m.h
	case e.halve && e.aimed > 0:
		return min(m.h, e.aimed)
	case e.halve:
		return min(m.h, math.Abs(e.beyond-m.t)/2)
	}
	return min(m.h, math.Abs(e.beyond-m.t))
}

// crossed reports whether the step just tried, with error err, must be dropped for
// crossing a switch.
func (e *finder) crossed(m *March, to, err float64) bool {
	if e.aimed = 0; e.branches == nil || math.IsNaN(err) {
		return false
	}
	if err <= 1 && e.flicker >= flickerLimit && e.differs(m, to, m.nextY) {
		e.here, e.next, e.hunting, e.flips = e.next, e.here, false, e.flips+1
		return false
	}
	driven := false
	if m.slide != nil && m.Inputs == nil && err <= 1 && e.flicker < flickerLimit {
		var unresolved bool
		if driven, unresolved = e.grazing.drive(m, to); unresolved {
			m.h = math.Abs(to-m.t) / 2
			return true
		}
	}
	// The state may also dip across a switch and come back within the step.
	const samples = 8
	for k := 1.0; k < samples && err <= 1 && e.flicker < flickerLimit; k++ {
		evaluate(e.y, m.powers, k/samples)
		if t := m.t + (to-m.t)*k/samples; e.differs(m, t, e.y) {
			e.hunt(m, to, err, (k-1)/samples, k/samples)
			return true
		}
	}
	if e.differs(m, to, m.nextY) || err > 1 && e.bounced(m, to) {
		e.hunt(m, to, err, (samples-1.0)/samples, 1)
		return true
	}
	if (m.rules != nil || driven) && m.slide != nil && err <= 1 && e.flicker < flickerLimit {
		if share := e.grazing.find(m, to); share > 0 {
			e.hunt(m, to, err, 0, share)
			return true
		}
	}
	if err <= 1 {
		e.passed()
	}
	return false
}

// passed follows a good step that has met no switch.
func (e *finder) passed() {
	if !e.hunting {
		e.flicker, e.misses = 0, 0
	} else if !e.halve {
		e.misses++
	}
	e.hunting, e.halve, e.aimed = e.hunting && e.halve, false, 0
}

// bounced reports whether a failed step, nearly as short as any can be, heads across a switch. The
// field on the other side may have thrown its end back.
func (e *finder) bounced(m *March, to float64) bool {
	return math.Abs(to-m.t) < 1e3*resolution(m.t) && e.differs(m, to, floats.AddScaledTo(e.y, m.y, to-m.t, m.f))
}

// hunt begins the search for a switch between two shares of the step just tried. If the step was
// good all the same, as where only an event waits, its polynomial says where the switch is.
func (e *finder) hunt(m *March, to, err, low, high float64) {
	length := math.Abs(to - m.t)
	if e.hunting, e.halve, e.beyond = true, true, m.t+high*(to-m.t); high == 1 {
		e.beyond = to
	}
	if err <= 1 {
		e.aim(m, length, 0, low*length, high*length, func(way float64) float64 { return 1e-7 * way })
		return
	}
	// Otherwise the tangent does, if the switch is near.
	floats.ScaleTo(m.rise, to-m.t, m.f)
	m.line(m.y)
	e.aim(m, length, 0, 0, length/16, func(way float64) float64 { return way * way / length })
}

// closeIn carries the step just taken on to the switch. That places it far better than halving,
// and from close by as well as rounding allows.
func (e *finder) closeIn(m *March, length float64) {
	if rest := math.Abs(e.beyond - m.t); e.hunting && rest <= 3*length {
		e.aim(m, length, 1, 0, rest, func(way float64) float64 { return 1e-5 * way * way / length })
	}
}

// aim bisects for the switch between two distances ahead, on the polynomial of a step of that
// length, on which the march stands at the share here. The next step stops short of it by the doubt.
func (e *finder) aim(m *March, length, here, low, high float64, doubt func(way float64) float64) {
	crossedAfter := func(way float64) bool {
		evaluate(e.y, m.powers, here+way/length)
		return e.differs(m, m.t+m.direction*way, e.y)
	}
	rest := high
	if !crossedAfter(high) {
		return
	}
	for high-low > max(1e-7*low, e.width(m)/4) {
		if middle := (low + high) / 2; crossedAfter(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	margin := max(doubt(high), high-low)
	if e.halve, e.aimed = true, low-margin; e.aimed < resolution(m.t) {
		e.aimed = 0
	}
	// A guess that falls short ends the hunt with a plain step, and the next one starts another.
	e.beyond = m.t + m.direction*min(high+margin, rest)
}

// chatter fails if switches come at a pace that would never reach the end.
func (e *finder) chatter(m *March) error {
	if e.flips < chatterFlips+8*m.Model.StateSwitches {
		return nil
	}
	if math.Abs(m.t-e.mark) < 1e-4*float64(e.flips)/chatterFlips*math.Abs(m.T1-m.T0) {
		return fault.At(ErrChatter, e.mark, m.worst, "no one switch holds the solution there; smooth the switch, with tanh for instance")
	}
	e.flips, e.mark = 0, m.t
	return nil
}

// width is how closely a switch is pinned down.
func (e *finder) width(m *March) float64 { return max(1e-14*m.h, resolution(m.t)) }

// located reports whether the hunt has closed in on a switch.
func (e *finder) located(m *March) bool { return e.hunting && math.Abs(e.beyond-m.t) <= e.width(m) }
