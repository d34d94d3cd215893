//go:build cuda

package cuda

import (
	"cmp"
	"context"
	"strings"

	"github.com/pnodegen/pnodegen/internal/ir/lane"
	"github.com/pnodegen/pnodegen/runtime/cuda/internal/driver"
)

// launchAttempts bounds a launch, so that a sweep can be cancelled and a display's watchdog keeps still.
const launchAttempts = 512

var rides = []string{"ride_" + lane.Explicit, "ride_" + lane.Implicit}

// Threads runs a member of a sweep on each thread of a GPU. It is for package ensemble.
type Threads struct {
	*lane.Tiles
	implicit             bool
	kernels              *compiled
	session              *driver.Session
	records, logs, times driver.Pointer
}

// OpenThreads compiles the members' CUDA C for the GPU with that number, and mirrors the tiles there.
func OpenThreads(source string, number int, tiles *lane.Tiles) (*Threads, error) {
	device, err := driver.Find(number)
	if err != nil {
		return nil, err
	}
	t, entries := &Threads{Tiles: tiles, implicit: strings.Contains(source, rides[1])}, rides
	if !t.implicit {
		entries = rides[:1]
	}
	if t.kernels, err = acquire(source, entries, device); err != nil {
		return nil, cmp.Or(err, t.kernels.release())
	}
	t.session = t.kernels.module.NewSession()
	err = t.session.Do(context.Background(), func(q *driver.Queue) {
		q.Allocate(
			driver.Room{Start: &t.records, Numbers: len(t.Records)}, driver.Room{Start: &t.logs, Numbers: len(t.Logs)},
			driver.Room{Start: &t.times, Numbers: len(t.Times)},
		)
		q.Upload(t.logs, t.Logs)
		q.Upload(t.times, t.Times)
	})
	if err != nil {
		return nil, cmp.Or(err, t.Close())
	}
	return t, nil
}

// Implicit reports whether the kernels have that method.
func (t *Threads) Implicit() bool { return t.implicit }

// Run has the first count lanes ride, and brings their records and logs back.
func (t *Threads) Run(ctx context.Context, stiff bool, count int) error {
	entry := rides[0]
	if stiff {
		entry = rides[1]
	}
	records, logs := t.First(count)
	return t.session.Do(ctx, func(q *driver.Queue) {
		q.Upload(t.records, records)
		q.Launch(entry, count, t.records, count, launchAttempts, t.times, t.logs, t.Room)
		q.Download(records, t.records)
		q.Download(logs, t.logs)
	})
}

// Close leaves the kernels and the memory on the device, within bounds, for the next sweep.
func (t *Threads) Close() error { return cmp.Or(t.session.Close(), t.kernels.release()) }
