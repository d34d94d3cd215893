package tolerance

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/base/memory"
	"github.com/pnodegen/pnodegen/internal/engine/chain"
	"github.com/pnodegen/pnodegen/internal/engine/cpu"
	"github.com/pnodegen/pnodegen/internal/solver/errorbars"
	"github.com/pnodegen/pnodegen/internal/solver/events"
	"github.com/pnodegen/pnodegen/internal/solver/mesh"
	"github.com/pnodegen/pnodegen/internal/solver/pass"
	"github.com/pnodegen/pnodegen/internal/solver/pilot"
	"github.com/pnodegen/pnodegen/internal/solver/request"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// startShare is the uncertainty of a leg's start, as a share of the noise of one step.
const startShare = 0.1

// leg is one pass over a stretch of the pilot's curve. Its arrays serve one leg after another.
type leg struct {
	*chain.Track
	whole, curve *pilot.Curve // the batch, and the part of it that the leg covers
	mesh         mesh.Mesh
	least        []float64
	loan         *memory.Loan
	// next is where the next leg starts: at this one's end, or after a gap.
	next   float64
	events []events.Occurrence // in that gap
	model  *abi.Model          // if set, in place of the request's

	exact     []float64 // the curve at the track's points
	own       []float64 // where the extended filter linearises
	distances []float64 // each state's largest from the curve
	bars      []float64
}

// smooth lays a grid along the curve, and runs the pass.
func (l *leg) smooth(ctx context.Context, run *pass.Runner, curve *pilot.Curve, density float64, anchors []float64) (err error) {
	if l.Track == nil {
		if l.Track, err = run.NewTrack(chain.Grid{}); err != nil {
			return err
		}
		l.distances = make([]float64, l.D)
		l.loan.Lend(&l.T, &l.Step, &l.Noise, &l.exact, &l.Mean, &l.Std, &l.bars)
	}
	l.curve, l.Model = curve, cmp.Or(l.model, l.Model)
	l.mesh.Lay(&l.Grid, density, anchors, l.Shape.Order, run.NoiseWidth())
	size := len(l.T) * l.D
	for _, array := range []*[]float64{&l.exact, &l.Mean, &l.Std, &l.bars} {
		*array = slices.Grow((*array)[:0], size)[:size]
	}
	l.Lin, l.Diffusion = curve.FillAll(l.T, l.exact, run.Threads), 1
	l.Spans = append(l.Spans[:0], l.start(l.T[0] == run.T0))
	if bands := cpu.NewBands(l.Track, run.ISA); bands != nil && run.GPU < 0 {
		run.Summary.ISA, err = max(run.Summary.ISA, bands.ISA()), bands.Run(ctx, l.Spans[0].Start, run.Threads)
	} else {
		err = run.WithEngine(l.Track, func(e chain.Engine) error { return l.pass(ctx, run, e) })
	}
	if err != nil {
		return err
	}
	clear(l.distances)
	for n := range l.T {
		exact := l.Row(l.exact, n)
		for i, mean := range l.Row(l.Mean, n) {
			if distance := math.Abs(mean - exact[i]); !(distance <= l.distances[i]) {
				l.distances[i] = max(l.distances[i], distance)
			}
		}
	}
	return nil
}

// start returns the leg's span, with the derivatives that the curve has there. Those of the ODE
// would amplify the rounding of a stiff state.
func (l *leg) start(initial bool) chain.Span {
	shape, x := l.Shape, &l.Shape.Marginal
	span := chain.Span{To: len(l.T) - 1, First: slices.Clone(l.Row(l.exact, 0)), Start: make([]float64, l.Filters*x.Size), Anchored: true}
	root := x.Root.Index()
	for i := range l.D {
		record, spread := span.Start[i/shape.D*x.Size:], startShare*l.NoiseAt(1, i)
		taylor := l.curve.Taylor(l.T[0], l.Step[0], i)
		for k := range shape.Order {
			// The reduced state holds y, and then the derivatives from the second on.
			at := k*shape.D + i%shape.D
			if k > 0 && k+1 < len(taylor) {
				record[x.Mean.Off+at] = taylor[k+1]
			}
			if k > 0 || !initial {
				record[root[at*shape.M+at]] = spread
			}
		}
		if l.Mean[i], l.Std[i] = span.First[i], spread; initial {
			l.Std[i] = 0
		}
	}
	return span
}

func (l *leg) pass(ctx context.Context, run *pass.Runner, e chain.Engine) (err error) {
	p := chain.Pass{Span: l.Spans[0], Damping: 1, Diffusion: 1}
	var out *chain.Outcome
	if run.Summary.Method == request.EKS {
		l.own = append(l.own[:0], l.exact...)
		l.Lin = l.own
		// The last prediction may lie past a switch.
		if out, err = e.(*cpu.Sequential).Extend(ctx, p.Span, l.Row(l.exact, p.To)); err == nil {
			err = e.(*cpu.Sequential).Smooth(ctx, &p, out)
		}
	} else if err = e.Push(p.From, p.To); err == nil {
		out, err = e.Run(ctx, &p)
	}
	if err != nil {
		return err
	}
	if !out.Finite {
		return fault.ErrNotFinite
	}
	return e.Pull(p.From, p.To)
}

// departure returns the time at which the leg leaves the curve most quickly.
func (l *leg) departure(allowed *tolerances) (time float64) {
	steepest := 0.0
	for k := l.D; k < len(l.Mean); k++ {
		if rise := math.Abs(l.Mean[k]-l.exact[k]-(l.Mean[k-l.D]-l.exact[k-l.D])) / allowed.of(k%l.D); rise > steepest {
			steepest, time = rise, l.T[k/l.D]
		}
	}
	return time
}

// takeCurve puts the curve in place of the smoother's means.
func (l *leg) takeCurve() {
	copy(l.Mean, l.exact)
	clear(l.Std)
}

// setBars gives the leg the bars to report: its distance from the curve, and the curve's own error.
func (l *leg) setBars(s *survey) {
	errorbars.Measure(l.Track, l.exact, l.bars)
	s.doubt.widen(l.T, l.bars)
	s.allowForShift(l)
	for i := range l.D {
		// The curve between the pilot's steps is less accurate than the steps that the twin sees.
		floor, relative := errorbars.Rounding*max(s.peaks[i], s.atol), s.main.KeepsSign(i)
		for k := i; k < len(l.Mean); k += l.D {
			size := math.Abs(l.exact[k])
			l.bars[k] += floor + 0.2*s.main.RTol*size
			// The pilot keeps the sign of a tiny state, and often its digits. The smoother would lose both.
			if limit := s.rtol * size; relative && size < pilot.Tiny {
				l.Mean[k] = 0
			} else if (relative || size < s.atol) && math.Abs(l.Mean[k]-l.exact[k]) > limit {
				l.Mean[k] = l.exact[k] + math.Copysign(limit, l.Mean[k]-l.exact[k])
			}
		}
	}
}

// between writes the solution at a time that is no point of the grid: the curve, with the
// smoother's correction and its bars interpolated.
func (l *leg) between(t float64, mean, bars []float64) {
	n := l.Before(t)
	share := min(max((t-l.T[n])/(l.T[n+1]-l.T[n]), 0), 1)
	for i := range mean {
		a, b := n*l.D+i, (n+1)*l.D+i
		correction := (1-share)*(l.Mean[a]-l.exact[a]) + share*(l.Mean[b]-l.exact[b])
		if mean[i]*(mean[i]+correction) > 0 {
			mean[i] += correction
		}
		bars[i] = (1-share)*l.bars[a] + share*l.bars[b]
	}
}
