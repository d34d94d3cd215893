//go:build cuda

package cuda

import (
	"cmp"
	"context"
	_ "embed"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/engine/chain"
	"github.com/pnodegen/pnodegen/runtime/abi"
	"github.com/pnodegen/pnodegen/runtime/cuda/internal/driver"
)

// entries lists the entry points of a model's CUDA C. Package internal/backend/cudasrc documents them.
var entries = []string{
	"scatter_rows", "gather_rows", "lay_uniform", "linearise_points",
	"fold_chunks", "filter_chunks", "smooth_chunks", "merge_tallies", "report_pass",
	"plant_roots", "combine_level", "resume_level", "cross_leaves", "compose_level", "retreat_level",
	"gather_points",
}

// gather defines the last of them. Kept here, it serves packages of any age.
//
//go:embed gather.cuh
var gather string

// engine is a track's copy on a device.
type engine struct {
	*chain.Track
	plan
	kernels *compiled
	session *driver.Session

	points, keeps, results                 array // for each point
	elements, marginals, backs, hindsights array // for each node of a tree
	spare, tallies                         array // for each chunk
	params, inbox, outbox, workspace       driver.Pointer

	guess      chain.Guess // the one whose pieces are on the device
	pieces     driver.Pointer
	pieceCount int
}

// array is a list of records on the device.
type array struct {
	start driver.Pointer
	size  int // of a record
}

// at is a level of the tree that the array holds.
func (a array) at(l level) driver.Pointer { return a.start.Plus(l.offset * a.size) }

// Check reports why the GPU with that number cannot solve the model, if it cannot.
// It is for package runtime.
func Check(model *abi.Model, number int) error {
	_, err := find(model, number)
	return err
}

func find(model *abi.Model, number int) (driver.Device, error) {
	if model.CUDA == nil {
		return driver.Device{}, fault.New(fault.ErrDevice,
			"the model's package has no CUDA kernels; generate it again with --cuda, or use the device cpu")
	}
	return driver.Find(number)
}

// Open returns an engine on the GPU with that number. It is for package runtime.
func Open(t *chain.Track, number int) (chain.Engine, error) {
	device, err := find(t.Model, number)
	if err != nil {
		return nil, err
	}
	source, err := t.Model.CUDA()
	if err != nil {
		return nil, fault.New(fault.ErrDevice, "%v; use the device cpu", err)
	}
	e := &engine{Track: t}
	if e.plan, err = readPlan(source); err != nil {
		return nil, err
	}
	if e.kernels, err = acquire(source+gather, entries, device); err != nil {
		return nil, cmp.Or(err, e.kernels.release())
	}
	e.session = e.kernels.module.NewSession()
	err = e.session.Do(context.Background(), func(q *driver.Queue) {
		e.allocate(q)
		q.Upload(e.params, t.Params)
		e.layGrid(q)
		e.putGiven(q)
	})
	if err != nil {
		return nil, cmp.Or(err, e.Close())
	}
	return e, nil
}

// allocate makes room for a pass over the whole grid, which is enough for any span.
func (e *engine) allocate(q *driver.Queue) {
	s, last := e.Shape, len(e.T)-1
	points, leaves := e.slots(0, last), e.chunks(0, last)
	_, nodes := e.tree(leaves)
	leaves = e.padded(leaves)

	numbers := func(start *driver.Pointer, count int) driver.Room { return driver.Room{Start: start, Numbers: count} }
	records := func(a *array, count, size int) driver.Room {
		a.size = size
		return numbers(&a.start, count*size)
	}
	q.Allocate(
		records(&e.keeps, points, max(s.Keep.Size, s.Point.Given.Size)), // also for staging
		records(&e.points, points, s.Point.Size), records(&e.results, points, s.Result.Size),
		records(&e.elements, nodes, s.Element.Size), records(&e.marginals, nodes, s.Marginal.Size),
		records(&e.backs, nodes, s.Back.Size), records(&e.hindsights, nodes, s.Hindsight.Size),
		records(&e.spare, leaves, s.Marginal.Size), records(&e.tallies, leaves, s.Tally.Size),
		numbers(&e.params, len(e.Params)), numbers(&e.workspace, leaves*e.work),
		numbers(&e.inbox, e.ends()), numbers(&e.outbox, e.ends()+s.Tally.Size),
	)
}

// Close leaves the kernels and the memory on the device, within bounds, for the next engine.
func (e *engine) Close() error {
	if e.session == nil {
		return nil
	}
	err := e.session.Close()
	e.session = nil
	return cmp.Or(err, e.kernels.release())
}
