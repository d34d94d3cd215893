package runtime

import (
	"context"
	"math"

	"github.com/pnodegen/pnodegen/internal/fault"
	"github.com/pnodegen/pnodegen/internal/mesh"
	"github.com/pnodegen/pnodegen/internal/pilot"
	"github.com/pnodegen/pnodegen/internal/track"
)

// guide is the pilot's part in a solve to a tolerance.
type guide struct {
	task  pilot.Task
	curve *pilot.Curve
	peaks []float64
	mesh  *mesh.Mesh
	// failed is the last solve on the mesh, if it missed the tolerance.
	failed *track.Track
	// checked is set once the curve's own error has been found small.
	checked bool
}

func (g *guide) run(ctx context.Context) error {
	curve, err := pilot.Solve(ctx, g.task)
	if err != nil {
		return err
	}
	g.curve, g.peaks = curve, curve.Peaks()
	// A thousandth of the tolerance takes under three times the steps. A pilot that took far
	// more was fighting rounding, and its steps say nothing of the solution.
	if g.mesh == nil || float64(curve.Len()) < 8*g.mesh.Pieces+64*float64(len(curve.Segments)) {
		g.mesh = mesh.New(curve, g.peaks, g.task.ATol/g.task.RTol)
	}
	return nil
}

// tighten runs the pilot at tighter tolerances until its own error, judged by how much that
// moves it, is well below the user's. At its tightest, two runs differ by rounding alone; if
// that is too much, no solver can keep the tolerance.
func (j *job) tighten(g *guide) error {
	for {
		old, gain := g.curve, g.task.RTol
		g.task.RTol, g.task.ATol = max(g.task.RTol*pilotMargin, pilot.MinRTol), max(g.task.ATol*pilotMargin, 1e-100)
		g.task.MaxStep /= 2
		if err := g.run(j.ctx); err != nil {
			return err
		}
		gain /= g.task.RTol
		times := old.Times
		values := func(c *pilot.Curve) []float64 { return c.FillAll(times, make([]float64, len(times)*j.d), j.Threads) }
		v := j.compare(times, values(old), values(g.curve), g.peaks)
		// A difference as large as the states has stopped growing, and says nothing of the gain.
		switch lost := v.ratio*j.RTol > farOff; {
		case gain == 1 && v.ratio > 10:
			return unreachable(v)
		case gain == 1 || !lost && v.ratio < aim*gain:
			g.checked = true
			return nil
		}
	}
}

func unreachable(v verdict) error {
	return fault.At(ErrUnreachable, v.t, v.state, "from there on rounding, which the model may amplify, makes its error "+
		"up to %.2g times the tolerance; shorten the span, loosen the tolerance, or use local control", v.ratio)
}

// firstSteps guesses how many steps the tolerance needs, from how many the pilot took.
func (j *job) firstSteps(g *guide) (float64, error) {
	wanted, piloted := 1.0, 1.0
	for i, peak := range g.peaks {
		if j.ATol+j.RTol*peak < 4*epsilon*peak {
			return 0, fault.At(ErrUnreachable, j.T0, i, "it reaches %.3g, where rounding alone is %.1g; use an rtol of 1e-14 or more", peak, epsilon*peak)
		}
		wanted, piloted = min(wanted, j.RTol+j.ATol/peak), min(piloted, g.task.RTol+g.task.ATol/peak)
	}
	// Each method's step is a power of its tolerance times the solution's own time scale.
	// The factors suit the bundled models; an even order gains from symmetry.
	factor := [2]float64{1.9, 2.4}[j.Model.Order%2]
	perPiece := factor * math.Pow(piloted, 1.0/8) / math.Pow(wanted, 1/float64(j.Model.Order+1))
	return max(g.mesh.Pieces*max(perPiece, 1), minSteps), nil
}
