package cpu

import (
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/engine/chain"
	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

const (
	// tileBytes is what one worker's tile may take: it should stay in the second-level cache.
	tileBytes = 384 << 10
	// threadNanos is the least work that is worth waking a thread for.
	threadNanos = 60e3
	// shortChunk is the length below which the serial scan over chunks would start to show.
	shortChunk = 256
	// passes is about how often a solve passes over a track.
	passes = 2
	// The work of a scan, and of a sweep that outruns its tape, over that of one that does not.
	scanWork, refilterWork = 2.05, 1.75
)

// chooseKernels returns those of the chunks of a scan, and those of its serial part. Unrolled lanes
// are far quicker for few states, but take long to compile; loops catch up with them as states are added.
func chooseKernels(t *chain.Track, settings Settings) (chunks, serial *kernelset.Set) {
	m, steps := t.Model, max(t.Steps(), 1)
	one := kernelset.OneLane(m, settings.ISA, passes*steps)
	if settings.ISA == abi.Scalar || settings.OneLane {
		return one, one
	}
	wide, scanned := kernelset.Full(m, settings.ISA), scanWork/float64(max(settings.Threads, 1))
	// The scan's third kernel costs as much to compile as the other two.
	inLanes := 2 * wide.Time(m, scanned/2*passes*float64(steps)/float64(wide.Lanes))
	if wide.Lanes == 1 || one.Looped && one.Time(m, min(scanned, sweepWork(one, steps))*passes*float64(steps)) < inLanes {
		return one, one
	}
	return wide, kernelset.OneLane(m, settings.ISA, wide.Lanes)
}

// sweepWork is the work of a sequential sweep for each step, beside that of a short one.
func sweepWork(s *kernelset.Set, steps int) float64 {
	again := max(0, steps-longestTape(s, s.Keep.Size))
	return 1 + (refilterWork-1)*float64(again)/float64(steps)
}

// plan cuts a span into groups. A group has one chunk of equal length in each lane, and is
// swept a tile at a time. The steps that are left over, fewer than the lanes, form a tail.
type plan struct {
	workers int
	tile    int // steps
	groups  []group
}

type group struct {
	from   int // the first point of its first chunk
	length int // of each chunk
	tiles  int
	offset int // counts the tiles of the groups before it
}

// start is the first point of a lane's chunk.
func (g group) start(lane int) int { return g.from + lane*g.length }

// newPlan returns a plan without groups if a sequential sweep would be faster.
func newPlan(s *kernelset.Set, from, steps, threads int) plan {
	rows := steps / s.Lanes
	rowNanos := 1.5 * scanWork * s.Nanos // with the model and the copies
	p := plan{workers: max(1, min(threads, int(float64(rows)*rowNanos/threadNanos), rows/32))}
	if rows < 4 || s.Lanes == 1 && p.workers < 3 && !(s.Looped && 1.2*scanWork < float64(p.workers)*sweepWork(s, steps)) {
		return plan{}
	}
	// A tile is long enough that the element saved for it is smaller than its results.
	p.tile = max(32, s.Element.Size/s.D, tileBytes/(8*s.Lanes*(s.Point.Size+s.Keep.Size+s.Result.Size)))
	if s.Looped { // but for many states that would take gigabytes
		p.tile = min(p.tile, max(32, tapeBytes/(8*s.Keep.Size), int(math.Sqrt(float64(rows)))))
	}
	return p.cut(from, s.Lanes, shares(rows, p.workers))
}

// shares divides a lane's steps among groups. Long ones come first, to keep their number and
// so the serial scan small; short ones come last, to let the workers finish together.
func shares(rows, workers int) []int {
	var lengths []int
	for workers > 1 && rows >= 2*workers*shortChunk {
		for range workers {
			lengths = append(lengths, rows/(2*workers))
		}
		rows -= workers * lengths[len(lengths)-1]
	}
	for k := range workers {
		lengths = append(lengths, (rows+k)/workers)
	}
	return lengths
}

// cut makes groups whose chunks have the given lengths.
func (p plan) cut(from, lanes int, lengths []int) plan {
	p.tile = min(p.tile, slices.Max(lengths))
	p.groups = make([]group, len(lengths))
	offset := 0
	for k, length := range lengths {
		g := group{from, length, (length + p.tile - 1) / p.tile, offset}
		p.groups[k], from, offset = g, g.start(lanes), offset+g.tiles
	}
	return p
}
