package ensemble

import (
	"cmp"
	"context"
	goruntime "runtime"
	"slices"
	"sync"
	"time"
)

const (
	// A batch holds at most this many members and, unless one member is larger, this many bytes.
	maxMembers, maxBytes = 4096, 2 << 20
	// To fill the lanes, it may have up to laneBytes. It has a few members for each, so that few
	// lanes stand idle at its end.
	laneBytes, perLane = 8 << 20, 4
	// batchTime is how long a batch should take: long enough to forget the handing over, and short
	// enough that rows keep coming and the threads end together.
	batchTime = 20 * time.Millisecond
)

// pool shares a job among threads, in batches.
type pool struct {
	job     *Job
	threads int
	free    chan *Batch
	// queue holds, in the members' order, the channels on which batches come back solved.
	queue chan chan *Batch

	mutex sync.Mutex
	next  int64 // the first member that no thread has taken
}

func newPool(job *Job) *pool {
	threads := int(min(int64(cmp.Or(job.Options.Threads, goruntime.GOMAXPROCS(0))), job.Count))
	// The spare batches let threads go on while an earlier one is slow, or is being written.
	batches := 2*threads + 1
	p := &pool{job: job, threads: threads, next: job.First, free: make(chan *Batch, batches), queue: make(chan chan *Batch, batches)}
	for range batches {
		p.free <- newBatch(job)
	}
	return p
}

// run yields the batches in order, and returns once its threads have ended.
func (p *pool) run(outer context.Context, yield func(*Batch, error) bool) {
	var workers sync.WaitGroup
	defer workers.Wait()
	ctx, fail := context.WithCancelCause(outer)
	defer fail(nil)
	for range p.threads {
		workers.Go(func() {
			s, err := newSolver(p.job)
			if err == nil {
				err = cmp.Or(p.work(ctx, s), s.close())
			}
			if err != nil {
				fail(err)
			}
		})
	}
	for done := int64(0); done < p.job.Count; {
		b := receive(ctx, receive(ctx, p.queue))
		if ctx.Err() != nil {
			yield(nil, cmp.Or(outer.Err(), context.Cause(ctx)))
			return
		}
		if done += int64(len(b.Members)); !yield(b, nil) {
			return
		}
		p.free <- b
	}
}

// receive returns the zero value if the context ends first.
func receive[T any](ctx context.Context, from <-chan T) (value T) {
	select {
	case value = <-from:
	case <-ctx.Done():
	}
	return value
}

func (p *pool) work(ctx context.Context, s *solver) error {
	size := s.lanes()
	for b := receive(ctx, p.free); b != nil; b = receive(ctx, p.free) {
		fits := max(1, maxBytes/b.memberBytes(), min(s.lanes(), laneBytes/b.memberBytes()))
		first, count, solved := p.take(min(size, fits))
		if count == 0 {
			return nil
		}
		began := time.Now()
		b.fill(p.job, first, count)
		if err := s.solve(ctx, b); err != nil {
			return err
		}
		least := 1
		if !slices.ContainsFunc(b.Members, func(m Outcome) bool { return !m.InLanes }) {
			least = perLane * s.lanes()
		}
		if p.job.Digest != nil {
			p.job.Digest(b)
		}
		solved <- b
		size = max(least, s.lanes(), min(maxMembers, 8*count, int(float64(count)*float64(batchTime)/float64(1+time.Since(began)))))
	}
	return nil
}

// take claims up to that many members, and their place in the queue.
func (p *pool) take(most int) (first int64, count int, solved chan *Batch) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	first, solved = p.next, make(chan *Batch, 1)
	// A short job is shared evenly.
	n := min(int64(most), p.job.First+p.job.Count-first, (p.job.Count-1)/int64(p.threads)+1)
	if block := p.job.Block; block > 0 {
		n = min(n, block-first%block)
	}
	if p.next += n; n > 0 {
		p.queue <- solved
	}
	return first, int(n), solved
}
