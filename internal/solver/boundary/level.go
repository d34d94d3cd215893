package boundary

import (
	"context"
	"slices"

	"github.com/pnodegen/pnodegen/internal/engine/chain"
	"github.com/pnodegen/pnodegen/internal/engine/cpu"
	"github.com/pnodegen/pnodegen/internal/solver/request"
	"github.com/pnodegen/pnodegen/internal/solver/rows"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

const (
	// firm is the noise of the conditions, as a share of the prior's. What they give way by is its
	// square, times the error of the grid.
	firm = 1e-5
	// shortWork is the cost of a pass, in multiply-adds, below which compiling and starting the
	// scan's kernels would take longer than they save.
	shortWork = 3e7
)

// level is the problem on one grid.
type level struct {
	*problem
	track  *chain.Track
	points []int // of the conditions

	// scale is each state's size. On a step of the usual length, it is also the prior's noise.
	scale  []float64
	start  start
	misfit float64   // of the last pass
	jets   []float64 // of the last pass, if it was a sweep
	checks bool      // whether it only checks another, and so needs no jets
}

// newLevel returns a level whose Lin is still to be filled in.
func (p *problem) newLevel(grid chain.Grid) (*level, error) {
	t, err := p.NewTrack(grid)
	if err != nil {
		return nil, err
	}
	t.Model = p.kernelsFor(t.Steps())
	t.Allocate()
	t.Lin, t.Noise, t.NoiseWidth, t.Diffusion = make([]float64, len(t.Mean)), make([]float64, len(t.Mean)), t.D, 1
	t.Given = slices.Repeat([]float64{1}, len(t.T)*t.Shape.Point.Given.Size)
	l := &level{problem: p, track: t, start: start{diffuse: leastDiffuse, derivatives: make([]float64, t.Shape.M)}}
	for n := range t.T {
		l.given(n)[0] = 0
	}
	for _, time := range p.times {
		n, _ := rows.PointAt(&t.Grid, time)
		if t.T[n] != time { // the other side of a gap
			n = slices.Index(t.T, time)
		}
		l.points, l.given(n)[0] = append(l.points, n), 1
	}
	return l, nil
}

// inherit takes over what the passes on another grid have learnt, but for the trajectory.
func (l *level) inherit(other *level) {
	l.start.diffuse = other.start.diffuse
	copy(l.start.derivatives, other.start.derivatives)
	l.setScale(other.scale)
}

// given returns whether the conditions are on at point n, and then their noises.
func (l *level) given(n int) []float64 {
	size := l.track.Shape.Point.Given.Size
	return l.track.Given[n*size : (n+1)*size]
}

func (l *level) short() bool {
	return float64(l.track.Steps())*float64(l.track.Shape.StepCost()) < shortWork
}

// settings keeps a short grid in one lane, and on one thread.
func (l *level) settings() cpu.Settings {
	if l.short() {
		return cpu.Settings{ISA: l.ISA, Threads: 1, OneLane: true}
	}
	return l.Settings()
}

// pass linearises at Lin, and writes Mean and Std. It reports whether they are finite.
func (l *level) pass(ctx context.Context) (bool, error) {
	t := l.track
	var engine interface {
		Run(context.Context, *chain.Pass) (*chain.Outcome, error)
		ISA() abi.ISA
		Close() error
	}
	switch {
	case l.fitsSweep():
		engine = l.newSweep()
	case l.Summary.Method == request.ParaIEKS:
		engine = cpu.NewScan(t, l.settings())
	default:
		engine = cpu.NewSequential(t, l.settings(), t.Steps())
	}
	defer func() { _ = engine.Close() }()
	l.Summary.Iterations, l.stepsTaken = l.Summary.Iterations+1, l.stepsTaken+t.Steps()
	for _, n := range l.points {
		noises := l.given(n)[1:]
		l.probe.at(t.T[n], t.Row(t.Lin, n))
		l.probe.sizes(noises, l.scale)
		for k := range noises {
			noises[k] *= firm
		}
	}

	var out *chain.Outcome
	var err error
	t.Spans = t.Spans[:0]
	for _, segment := range t.Segments() {
		t.Spans = append(t.Spans, l.open(segment, out))
		if out, err = engine.Run(ctx, &chain.Pass{Span: t.Spans[len(t.Spans)-1], Damping: 1, Diffusion: 1}); err != nil {
			return false, err
		}
	}
	l.misfit, l.Summary.ISA = out.Misfit, max(l.Summary.ISA, engine.ISA())
	// The spans before the last are smoothed again, now that they can learn from the later ones.
	for k := len(t.Spans) - 1; out.Finite; k-- {
		if l.recall(t.Spans[k], out.Hindsight); k == 0 {
			return true, ctx.Err()
		}
		again := chain.Pass{Span: t.Spans[k-1], Damping: 1, Diffusion: 1}
		again.End = out.Hindsight
		if out, err = engine.Run(ctx, &again); err != nil {
			return false, err
		}
	}
	return false, ctx.Err()
}
