package pilot

import "math"

const (
	// An explicit step is held back by the fastest time scale well before it is unstable, the more
	// so at tight tolerances. The squares of the steps, in that scale, add up to a trial of the
	// implicit method: to firstPatience, or after trials that saved nothing to at most mostPatience.
	firstPatience, mostPatience = 3, 4000
	// stableStep is about the longest explicit step, in the fastest time scale.
	stableStep = 4
)

// stepper picks the cheaper of the two methods as the solution goes.
type stepper struct {
	explicit explicit
	implicit *implicit // nil until it is needed, and if it would be too costly
	stiff    bool      // whether it is in use
	tried    bool
	slides   bool // whether it was set up for a solution that slides

	strain, patience float64
	stable           float64 // the longest explicit step, as last seen; it relaxes
	// Of the implicit method's turn: the explicit step when it began, also in the fastest time
	// scale; the explicit steps that it has saved; and its last steps that saved none.
	rivalStep, rivalReach, saved float64
	losses                       int

	notFinite           bool    // of the last try
	lastLength, lastErr float64 // of the last step that was taken
}

func (s *stepper) prepare(m *March) {
	s.explicit = newExplicit(m)
	s.patience = firstPatience
}

// restart begins a smooth stretch. The implicit method goes on if it has been paying.
func (s *stepper) restart(m *March) {
	if s.stiff && s.saved > 0 && s.slides == m.sliding() {
		s.lastLength, s.losses = 0, 0
		s.implicit.forget()
	} else {
		s.turnExplicit()
	}
}

func (s *stepper) turnExplicit() {
	s.stiff, s.strain, s.lastLength, s.stable = false, 0, 0, math.Inf(1)
}

// try returns the error of a step to that time, over what is allowed.
func (s *stepper) try(to float64) (err float64) {
	if s.stiff {
		err = s.implicit.try(to)
	} else {
		err = s.explicit.try(to)
		// A step that is far too long measures the field's curvature, and not its modes.
		if reach := s.explicit.stiffness; reach > stableStep && reach < 5*unstable && err < 1e6 {
			s.stable = math.Abs(to-s.explicit.t) * 0.9 * unstable / reach
		} else {
			s.stable *= 1.1
		}
	}
	s.notFinite = math.IsNaN(err)
	return err
}

// errorIn estimates the error of state i in the step just taken, by the implicit method if stiff.
func (s *stepper) errorIn(i int, length float64, stiff bool) float64 {
	if stiff {
		return math.Abs(s.implicit.unknowns[i][defect])
	}
	return length * estimate(&error5, &s.explicit.slopes[i])
}

// trend bounds the growth of the step where errors have been rising, as on the way into a spike,
// which spares most rejections (Gustafsson's predictive controller).
func (s *stepper) trend(length, err float64) float64 {
	growth := math.Inf(1)
	if s.lastLength > 0 && err > 1e-3 {
		growth = max(0.3, 0.9*length/s.lastLength*math.Sqrt(math.Sqrt(math.Sqrt(s.lastErr/(err*err)))))
	}
	s.lastLength, s.lastErr = length, max(err, 1e-2)
	return growth
}

// damping is the rate at which the method forgets an error in state i.
func (s *stepper) damping(i int) float64 {
	if !s.stiff {
		return 0
	}
	return s.implicit.jacobian.decay(i)
}

// rejected follows a step that was too long.
func (s *stepper) rejected(m *March) {
	if s.stiff {
		m.h *= s.implicit.caution()
		s.account(m, 0)
	}
}

// accepted follows a step that was taken.
func (s *stepper) accepted(m *March, length float64) {
	if r := s.implicit; s.stiff {
		r.remember(length, true)
		radius := r.jacobian.radius()
		m.h = min(r.nextStep(length), r.growth.longestStep(m, r.jacobian, length, radius))
		if s.rivalReach == 0 {
			s.rivalReach = min(max(s.rivalStep*radius, 0.2), stableStep)
		}
		s.account(m, length*radius/s.rivalReach)
		return
	}
	m.h = min(m.h, max(s.stable, length/2))
	reach := min(s.explicit.stiffness, stableStep)
	if s.strain += reach * reach; !(s.strain > s.patience) || !s.tried && !s.worthSettingUp(m) {
		return
	}
	if !s.tried || s.slides != m.sliding() {
		s.tried, s.slides, s.implicit = true, m.sliding(), newImplicit(m)
	}
	// A costly method must have the time to pay, and a trial must cost less than the wait for it.
	if r := s.implicit; r != nil && (!r.costly() || s.strain > 30*r.cost && math.Abs(m.T1-m.origin-m.t) > 30*r.cost*m.h) {
		s.stiff, s.rivalStep, s.rivalReach, s.saved, s.losses, s.lastLength = true, m.h, 0, 0, 0, 0
		s.implicit.remember(length, false)
		m.h = min(3*m.h, m.MaxStep)
	}
}

// worthSettingUp reports whether the strain and the steps ahead justify compiling and planning for
// the implicit method. That is lost in the start-up of a small model, and takes hundreds of steps in a large one.
func (s *stepper) worthSettingUp(m *March) bool {
	entries := 0.0
	for _, columns := range m.Model.Sparsity {
		entries += float64(len(columns))
	}
	steps := min(30+entries/20, 300)
	return s.strain > steps/10 && math.Abs(m.T1-m.origin-m.t) > steps*m.h
}

// account books an implicit try that did the work of so many explicit steps.
func (s *stepper) account(m *March, worth float64) {
	if s.saved += worth - s.implicit.cost; worth > s.implicit.cost {
		s.losses = 0
		return
	}
	// Steps that are still growing may yet pay. Past a rejection, a long saving buys patience.
	if worth > 0 && s.lastErr < 0.05 && s.saved < 0 {
		m.h = min(max(m.h, 3*s.lastLength), s.implicit.growth.longest, m.MaxStep)
	}
	if worth == 0 || m.h < 2*s.lastLength {
		s.losses++
	}
	if s.losses < 2 || s.losses < 8 && (worth == 0 && s.saved > 0 || s.saved > 100*s.implicit.cost) {
		return
	}
	if s.patience = min(2*s.strain, mostPatience*s.implicit.cost/8); s.saved > 0 {
		s.patience = firstPatience
	}
	if s.rivalReach > 0 {
		s.rivalStep = s.rivalReach / s.implicit.jacobian.radius()
	}
	if s.turnExplicit(); s.rivalStep < m.h {
		m.h = s.rivalStep
	}
}
