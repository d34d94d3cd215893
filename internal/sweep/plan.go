package sweep

import "github.com/pnodegen/pnodegen/internal/machine"

const (
	// tileBytes is what one worker's tile may take: it should stay in the second-level cache.
	tileBytes = 192 << 10
	// threadNanos is the least work that is worth waking a thread for.
	threadNanos = 60e3
	// shortChunk is the length below which the serial scan over chunks would start to show.
	shortChunk = 1024
	// groupsPerWorker lets a fast thread take over from a slow one.
	groupsPerWorker = 8
)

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

// newPlan returns a plan without groups if a sequential sweep would be faster. The scan
// does about two and a half times its work.
func newPlan(s *machine.Set, from, steps, threads int) plan {
	rows := steps / s.Lanes
	rowNanos := 60 + 1.4*float64(s.StepCost())
	p := plan{workers: max(1, min(threads, int(float64(rows)*rowNanos/threadNanos), rows/32))}
	if rows < 4 || p.workers*s.Lanes < 3 {
		return plan{}
	}
	groups := p.workers * max(1, min(groupsPerWorker, rows/(shortChunk*p.workers)))
	if p.workers == 1 {
		groups = 1
	}
	// A tile is long enough that the element saved for it is smaller than its results.
	p.tile = max(32, s.Element.Size/s.D, tileBytes/(8*s.Lanes*(s.Point.Size+s.Keep.Size+s.Result.Size)))
	return p.cut(from, rows, groups, s.Lanes)
}

// cut shares that many steps of each lane among the groups.
func (p plan) cut(from, rows, groups, lanes int) plan {
	p.tile = min(p.tile, (rows+groups-1)/groups)
	p.groups = make([]group, groups)
	offset := 0
	for k := range p.groups {
		g := group{from: from, length: (rows + k) / groups, offset: offset}
		g.tiles = (g.length + p.tile - 1) / p.tile
		p.groups[k], from, offset = g, g.start(lanes), offset+g.tiles
	}
	return p
}
