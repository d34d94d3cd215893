package lanes

import (
	"fmt"
	"math"
)

const (
	// The first rung gives the twin's steps these shares of the tolerances, up to loosest.
	firstShare, firstAbsolute, loosest = 0.5, 0.01, 1e-5
	// tightest is as far as rounding lets the twin's steps go.
	tightest = 2e-14
	// A bar is this share of the distance between the copies. Halving the steps would ideally leave
	// 1/256 of the explicit method's error, and 1/32 of the implicit one's.
	explicitShare, implicitShare = 1. / 96, 1. / 16
	// cover is how many bars must fit into the tolerance.
	cover = 6
	// apart is the distance, as a share of a state's size, up to which errors follow the linearised flow.
	apart = 0.01
	// hopeless is an error, over the tolerance, that the single solver's last digits would not mend.
	hopeless = 10
)

// rung is one setting of the steps, on a ladder from cheap to as tight as rounding allows.
type rung struct {
	rtol, atol float64
	climbed    bool
	relative   bool // whether every state is held to a relative error while it keeps its sign
}

func firstRung(t *Task) rung {
	return rung{rtol: max(min(firstShare*t.RTol, loosest), tightest), atol: max(min(firstAbsolute*t.ATol, loosest), 1e-280)}
}

// loss is what a best effort knows on the last rung.
type loss struct {
	missed     bool    // whether the tolerance has been exceeded,
	when       float64 // first at this time
	state      int     // and in this state
	lost       bool    // whether the copies have come apart since
	stillApart bool    // and have been so on a row
}

func (s *seat) share() float64 {
	if s.wasStiff {
		return implicitShare
	}
	return explicitShare
}

// lastEffort reports whether the member goes on to the end whatever its error.
func (e *Engine) lastEffort(s *seat) bool { return e.BestEffort && s.rtol == tightest }

func (e *Engine) firstLimit(s *seat) float64 {
	if e.lastEffort(s) {
		return min(e.Task.RTol/(cover*explicitShare), apart)
	}
	return apart
}

// climb puts a member whose error is that many times the tolerance on a tighter rung, if there is one.
func (e *Engine) climb(s *seat, excess float64) turn {
	factor := min(0.1/excess, 0.1)
	switch dipped := s.get(e.Dipped) != 0; {
	case dipped && !s.relative && (s.climbed || factor < 1e-3):
		s.relative = true // a state may have grown back from below the absolute tolerance
		return again
	case s.rtol == tightest:
		return off
	case s.climbed || !(factor*s.rtol > 10*tightest):
		s.rtol, s.atol = tightest, s.atol*tightest/s.rtol
	default:
		s.rtol, s.atol = factor*s.rtol, factor*s.atol
	}
	s.climbed = true
	return again
}

// parted serves a member whose copies are further apart than its limit.
func (e *Engine) parted(s *seat) turn {
	switch {
	case e.sketches(s):
		s.lost = true
		s.put(e.Limit, math.Inf(1))
	case !e.lastEffort(s):
		return e.climb(s, math.Inf(1))
	case !s.missed:
		s.missed, s.when = true, s.get(e.T())
		for i := range e.States {
			if s.get(e.Distances+i)*s.get(e.Peaks+s.state) > s.get(e.Distances+s.state)*s.get(e.Peaks+i) {
				s.state = i
			}
		}
		s.put(e.Limit, apart)
	case e.Switches > 0 || !e.onlyRounding(s):
		return e.climb(s, math.Inf(1))
	default:
		// Accuracy can no longer be had, and looks the same at a fraction of the cost.
		first := firstRung(&e.Task)
		s.lost = true
		s.put(e.Limit, math.Inf(1))
		s.put(e.Record.RTol, first.rtol)
	}
	return onward
}

// sketches reports whether a member may miss the tolerance without trying a tighter rung.
func (e *Engine) sketches(s *seat) bool {
	return e.Sketch && e.BestEffort && !e.lastEffort(s) && e.Switches == 0 && (s.relative || s.get(e.Dipped) == 0)
}

// onlyRounding reports whether a miss on the last rung can have no other cause.
func (e *Engine) onlyRounding(s *seat) bool {
	return !s.wasStiff && (s.relative || s.get(e.Dipped) == 0)
}

// conclude gives the verdict on a member that has all its rows.
func (e *Engine) conclude(s *seat) turn {
	d, ratio := e.States, 0.0
	for i := range d {
		worst := 0.0
		for _, n := range e.order[:s.row] {
			worst = max(worst, s.Std[n*d+i])
		}
		if s.End != e.T1 {
			worst = max(worst, s.Std[len(e.order)*d+i])
		}
		ratio = max(ratio, cover*worst/(e.Task.ATol+e.Task.RTol*s.get(e.Peaks+i)))
	}
	switch {
	case ratio <= 1 && !s.lost:
	case e.sketches(s) && !s.lost: // the error is far below a pixel
	case e.sketches(s):
		s.Warnings = []string{"the model amplifies errors, as chaos does, so what is drawn is a nearby orbit"}
	case s.missed && ratio > hopeless && e.onlyRounding(s) && s.lost == s.stillApart:
		s.Warnings = []string{fmt.Sprintf("the tolerance is not held from t = %.6g on, first in %s: the model amplifies rounding, "+
			"and the error bars show what is left", s.when, e.Model.States[s.state])}
	default:
		return e.climb(s, ratio)
	}
	s.Steps, s.ErrorRatio = 2*int(s.get(e.Steps)), ratio
	s.Vouched = s.Steps <= e.MaxSteps
	return off
}
