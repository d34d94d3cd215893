package events

import (
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/base/fault"
)

// swarm firings of one rule within a thousandth of the span would never reach its end.
const swarm = 1 << 15

// pace watches the times between one rule's firings, for a pile-up such as the bounces of a ball.
type pace struct {
	count             int
	last, mark        float64 // when it last fired, and when the count was last a multiple of swarm
	interval, longest float64
	shrunk            int     // intervals in a row that were shorter than the one before
	spell             float64 // the shortest time for which the trigger has stayed true
	piled, swarms     bool
}

// note takes a firing, and reports whether they have piled up.
func (p *pace) note(t, span float64) bool {
	interval := math.Abs(t - p.last)
	if p.count, p.last = p.count+1, t; p.count == 1 {
		return false
	}
	if p.count%swarm == 0 {
		if p.count > swarm && math.Abs(t-p.mark) < 1e-3*span {
			p.swarms = true
			return true
		}
		p.mark = t
	}
	if p.shrunk++; p.count > 2 && interval > p.interval {
		p.shrunk = 0
	}
	p.interval, p.longest = interval, max(p.longest, interval)
	p.piled = (p.shrunk >= 2 || p.piled) && interval < max(1e-7*p.longest, 1e-11*math.Abs(t))
	return p.piled
}

// rearm notes that the trigger has turned false.
func (p *pace) rearm(t float64) {
	if spell := math.Abs(t - p.last); p.count == 1 || spell < p.spell {
		p.spell = spell
	}
}

// bouncing reports whether the firings are on their way to a pile-up. Those of a rule that counts
// the spikes of a burst are not: its trigger is true for a good part of each interval.
func (p pace) bouncing() bool {
	return p.piled || p.shrunk >= 2 && p.interval < 1e-2*p.longest && p.spell < max(1e-3*p.interval, 1e-6*p.longest)
}

// Bouncing reports whether some rule's firings are on their way to a pile-up.
func (m *Machine) Bouncing() bool { return slices.ContainsFunc(m.paces, pace.bouncing) }

// Check fails if a rule whose firings were piling up has stayed true up to time t: rounding has
// lost the last bounce, and the ball is on its way through the floor.
func (m *Machine) Check(t float64) error {
	for k, p := range m.paces {
		if m.was[k] != 0 && p.bouncing() && math.Abs(t-p.last) > 100*p.interval {
			if err := m.pileUp(k); err != nil {
				return err
			}
		}
	}
	return nil
}

// pileUp returns the error for a rule whose firings have piled up. Under SBML's rules the solve goes
// on wherever rounding ends the pile-up, so it only marks an occurrence.
func (m *Machine) pileUp(rule int) error {
	if m.queue != nil && !m.paces[rule].swarms {
		for k := len(m.Occurrences) - 1; k >= 0; k-- {
			if o := &m.Occurrences[k]; o.Rule == rule {
				o.Piled = true
				break
			}
		}
		return nil
	}
	return fault.At(fault.ErrVanishingStep, m.paces[rule].last, -1, "events pile up, %.2g apart after %d of them: %s",
		m.paces[rule].interval, m.paces[rule].count, m.rules[rule].Text)
}
