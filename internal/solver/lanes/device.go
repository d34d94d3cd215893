package lanes

import (
	"context"

	"github.com/pnodegen/pnodegen/internal/ir/lane"
)

// An engine has at most deviceLanes on a GPU, in at most deviceBytes. Each logs up to logRows rows a launch.
const deviceLanes, deviceBytes, logRows = 1 << 14, 32 << 20, 64

// gpu is what runtime/cuda opens.
type gpu interface {
	Implicit() bool
	Run(ctx context.Context, stiff bool, count int) error
	Close() error
}

// device is a GPU, whose threads are the lanes. A thread goes on until it needs the host, and logs the
// rows on its way.
type device struct {
	gpu
	*lane.Tiles
	e *Engine
}

func (e *Engine) openDevice() (err error) {
	room := min(max(len(e.times)-1, 0), logRows)
	lanes := max(1, min(deviceLanes, e.Count, deviceBytes/8/(e.Size+room*e.LogRow())))
	d := &device{Tiles: e.NewTiles(lanes, room, e.times), e: e}
	d.gpu, err = openGPU(e.Model.Members.CUDA(), e.GPU, d.Tiles)
	e.vehicle = d
	return err
}

func (d *device) seats() []seat {
	seats := make([]seat, d.Lanes)
	for k := range seats {
		seats[k].numbers = numbers{d.Record(k), lane.Warp}
	}
	return seats
}

func (d *device) implicit() bool { return d.Implicit() }

func (d *device) run(ctx context.Context, stiff bool) error {
	e, count := d.e, 0
	for k := range e.seats {
		if s := &e.seats[k]; s.rider != nil {
			count = k + 1
			s.put(e.NextRow, float64(s.row))
			s.put(e.LastRow, float64(d.lastRow(s)))
		}
	}
	if err := d.Run(ctx, stiff, count); err != nil {
		return err
	}
	for k := range e.seats[:count] {
		s := &e.seats[k]
		for at := 0; s.rider != nil && s.row < int(s.get(e.NextRow)); s.row, at = s.row+1, at+e.LogRow() {
			e.copyRow(s, e.order[s.row], &numbers{d.Log(k), lane.Warp}, at, at+e.States, at+2*e.States)
		}
	}
	return nil
}

// lastRow returns the first row at which the host has more to do than to make the next one the target.
func (d *device) lastRow(s *seat) int {
	e, row := d.e, s.row
	if s.hunting || s.machine != nil && e.Switches > 0 {
		return row
	}
	for row < min(s.row+d.Room, len(e.times)-1) && roomy(e.times[row], e.times[row+1]) &&
		(len(s.gaps) == 0 || !e.before(s.gaps[0].Before, e.times[row+1])) {
		row++
	}
	return row
}
