package tolerance

import (
	"cmp"
	"context"
	"errors"
	"math"
	"sort"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/solver/pass"
	"github.com/pnodegen/pnodegen/internal/solver/pilot"
	"github.com/pnodegen/pnodegen/internal/solver/request"
	"github.com/pnodegen/pnodegen/internal/solver/sliding"
)

const (
	// aim is the share of the tolerance that a leg's error is steered to. One more pass costs
	// more than a few steps too many.
	aim = 0.15
	// unstable is an error, over the tolerance, that finer steps are not the first cure for.
	unstable = 1e3
	// leastRows keeps a short solve from looking like a polygon.
	leastRows = 200
	// A leg of shortLeg pieces that misses at maxDensity times the usual steps is given up.
	shortLeg, maxDensity = 2, 256
	// A longer leg that needs twice the usual steps is amplifying its errors, and is cut instead.
	longLeg = 200
)

// smoother follows the pilot's curve in legs. Each is one pass, linearised along the curve, that
// starts from the curve. Its distance from the curve is therefore its own error, which the model
// has had only that leg to amplify. A second pass would change it by the square of that distance.
type smoother struct {
	*pass.Runner
	survey *survey
	leg    leg
	slides *sliding.Record // nil until the solution slides
	stops  []float64       // the output times, in order

	usual   float64   // steps for each of the pilot's pieces, as the tolerances suggest
	density float64   // the same, as the legs so far do
	reach   int       // pieces in a leg
	worst   []float64 // each state's largest distance on the legs that were kept
}

func newSmoother(r *request.Request, s *survey) *smoother {
	run := pass.NewRunner(r, fullStates, request.Damping)
	run.Summary.Windows = 0
	// Each method's step is a power of its tolerance times the solution's own time scale.
	// The factors suit the bundled models; an even order gains from symmetry.
	order := r.Model.Order
	usual := [2]float64{1.9, 2.4}[order%2] * math.Pow(s.rung.rtol, 1.0/8) / math.Pow(max(r.RTol, 1e-15), 1/float64(order+1))
	return &smoother{Runner: run, survey: s, stops: r.InOrder(r.At), usual: usual, density: usual, reach: math.MaxInt32 / 2, worst: make([]float64, r.D())}
}

// cover hands on legs for all segments of the curve.
func (s *smoother) cover(ctx context.Context, curve *pilot.Curve, handOn func(*leg) error) error {
	s.leg.whole, s.leg.least = curve, s.survey.leastSizes(s.leg.least)
	for k, rest := range curve.Segments {
		if err := s.noteSliding(rest); err != nil {
			return err
		}
		for rest.From != rest.To {
			if err := s.advance(ctx, curve, rest); err != nil {
				return err
			}
			l := &s.leg
			rest.From, l.next = l.T[len(l.T)-1], l.T[len(l.T)-1]
			if rest.From == rest.To && k+1 < len(curve.Segments) {
				l.next = curve.Segments[k+1].From
			} else if rest.From == rest.To {
				l.next = curve.End()
			}
			l.events = s.survey.eventsIn(rest.From, l.next)
			l.setBars(s.survey)
			s.Summary.Steps, s.Summary.Iterations, s.Summary.Windows = s.Summary.Steps+l.Steps(), 1, 1
			if err := handOn(l); err != nil {
				return err
			}
		}
	}
	return nil
}

// noteSliding gives the legs Filippov's field on a segment that slides.
func (s *smoother) noteSliding(segment pilot.Segment) error {
	switch {
	case len(segment.Surfaces) == 0:
		return nil
	case s.GPU >= 0:
		return fault.New(fault.ErrDevice, "%v cannot follow a solution that slides along a switch, as this one does from t = %.6g",
			fault.Option{Name: "Device", Value: "cuda", Words: "a GPU"}, segment.From)
	case s.slides == nil:
		s.slides = sliding.NewRecord(s.Model, s.Params, math.Copysign(1, s.T1-s.T0))
		s.leg.model = s.slides.Model
	}
	s.slides.Add(segment.From, segment.To, segment.Surfaces)
	return nil
}

// advance finds a leg that keeps the tolerance, from the start of the segment on.
func (s *smoother) advance(ctx context.Context, curve *pilot.Curve, rest pilot.Segment) error {
	l, power := &s.leg, 1/float64(s.Model.Order+1)
	for density, misses := s.density, 0; ; misses++ {
		part := curve.Part(rest)
		if part.Len() > s.reach+s.reach/4 {
			part = curve.Part(pilot.Segment{From: rest.From, To: part.Times[s.reach]})
		}
		ratio, err := s.try(ctx, part, density)
		switch {
		case err != nil:
			return err
		case ratio <= smootherShare:
			// A short leg says little of the next.
			trust := min(1, float64(part.Len())/64)
			s.density *= math.Pow(density/s.density*min(max(math.Pow(ratio/aim, power), 0.7), 1.3), trust)
			s.density = max(s.density, s.usual/2)
			if misses == 0 && part.Len() >= s.reach {
				s.reach += s.reach/4 + 1
			}
			for i, distance := range l.distances {
				s.worst[i] = max(s.worst[i], distance)
			}
			return nil
		case part.Len() > shortLeg && (!(ratio < unstable) || misses%3 == 2 || part.Len() > longLeg && density > 2*s.usual):
			s.reach = max(part.Len()/4, shortLeg/2)
		case density < maxDensity*s.usual:
			density *= min(max(math.Pow(min(ratio, unstable)/aim, power), 1.3), 4)
		default:
			s.giveUp(ratio)
			return nil
		}
	}
}

// giveUp settles a leg on which the smoother cannot match the curve. If it overflows, as at a
// point where the field is 0/0, the curve stands. Otherwise the pilot has stepped over something.
func (s *smoother) giveUp(ratio float64) {
	if l := &s.leg; fault.Finite(ratio) {
		s.survey.contradict(l.departure(&s.survey.tolerances), l.distances)
	}
	s.leg.takeCurve()
}

// try smooths along the part, and returns its largest distance from that over the tolerance.
func (s *smoother) try(ctx context.Context, part *pilot.Curve, density float64) (ratio float64, err error) {
	l, segment := &s.leg, part.Segments[0]
	l.mesh.Fit(part, l.least)
	density = max(density, 2/l.mesh.Pieces())
	if s.At == nil {
		span := math.Abs(s.survey.main.T1 - s.T0) // an event may have cut it short
		rows := float64(min(leastRows, cmp.Or(s.MaxRows/2, leastRows)))
		density = max(density, rows*math.Abs(segment.To-segment.From)/span/l.mesh.Pieces())
	}
	if steps := density * l.mesh.Pieces(); float64(s.Summary.Steps)+steps > float64(s.MaxSteps) || steps > float64(s.MemoryPoints()/2) {
		if part.Len() > shortLeg && steps < float64(s.MaxSteps-s.Summary.Steps) {
			return math.Inf(1), nil // a shorter leg fits in memory
		}
		return 0, fault.At(fault.ErrStepLimit, segment.From, -1, "the tolerance needs more than %d; raise the order or the limit, or loosen the tolerance",
			min(s.MaxSteps, s.Summary.Steps+s.MemoryPoints()/2))
	}
	after := func(t float64) int {
		return sort.Search(len(s.stops), func(k int) bool { return s.Before(t, s.stops[k]) })
	}
	anchors := s.stops[after(segment.From):after(segment.To)]
	if s.Summary.Jacobian == request.Damping && float64(len(anchors)) > max(2*density*l.mesh.Pieces(), leastRows) {
		anchors = nil // on so fine a grid this pass would only repeat the curve
	}
	err = l.smooth(ctx, s.Runner, part, density, anchors)
	if errors.Is(err, fault.ErrNotFinite) {
		return math.Inf(1), nil
	}
	for i, distance := range l.distances {
		// Rounding is no fault of the grid.
		ratio = max(ratio, distance/max(s.survey.of(i), 0x1p-48*s.survey.peaks[i]))
	}
	if math.IsNaN(ratio) {
		ratio = math.Inf(1)
	}
	return ratio, err
}
