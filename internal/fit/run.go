package fit

import (
	"cmp"
	"context"
	"runtime"
	"sync"
)

// MaxStarts is the most that a fit takes.
const MaxStarts = 1_000_000

// Run fits the problem. A fit that does not converge is no error: its result says so.
func Run(ctx context.Context, problem *Problem, opts Options) (*Result, error) {
	p, err := newFit(problem, opts)
	if err != nil {
		return nil, err
	}
	h := p.newHunt(ctx, opts.Seed)
	return h.conclude(ctx, opts, h.search(ctx, opts))
}

// Start runs one start of a fit, which may be one of many on other machines.
func Start(ctx context.Context, problem *Problem, opts Options, number int) (Attempt, error) {
	p, err := newFit(problem, opts)
	if err != nil {
		return Attempt{}, err
	}
	return p.newHunt(ctx, opts.Seed).attempt(ctx, number).Attempt, ctx.Err()
}

// Conclude returns what Run would, given the attempts of its starts in order.
func Conclude(ctx context.Context, problem *Problem, opts Options, attempts []Attempt) (*Result, error) {
	p, err := newFit(problem, opts)
	if err != nil {
		return nil, err
	}
	var all []outcome
	for _, a := range attempts {
		if len(a.Values) != len(p.Unknowns) {
			return nil, invalid("start %d has %d values, for %d unknowns", a.Start+1, len(a.Values), len(p.Unknowns))
		}
		all = append(all, outcome{Attempt: a})
	}
	return p.newHunt(ctx, opts.Seed).conclude(ctx, opts, all)
}

func newFit(problem *Problem, opts Options) (*plan, error) {
	switch {
	case opts.Starts < 0 || opts.Starts > MaxStarts:
		return nil, invalid("a fit cannot have %d starts; it takes 1 to %d", opts.Starts, MaxStarts)
	case len(problem.Unknowns) == 0:
		return nil, invalid("there is nothing to estimate")
	}
	return newPlan(problem)
}

// search runs starts on all threads, but judges them in order, so that the threads change no result.
func (h *hunt) search(ctx context.Context, opts Options) (all []outcome) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	limit := cmp.Or(opts.Starts, mostStarts)
	var mu sync.Mutex
	next, early, judge := 0, map[int]outcome{}, jury{plan: h.plan}
	work := func() {
		for {
			mu.Lock()
			number := next
			next++
			mu.Unlock()
			if number >= limit || ctx.Err() != nil {
				return
			}
			o := h.attempt(ctx, number)
			mu.Lock()
			early[number] = o
			for o, ready := early[len(all)]; ready && ctx.Err() == nil; o, ready = early[len(all)] {
				delete(early, len(all))
				done := float64(len(all)+1) / float64(limit)
				if opts.Starts == 0 {
					done = judge.hear(&o)
				}
				if o.shot = nil; !o.Relaxed {
					o.relaxation = nil
				}
				if all = append(all, o); done >= 1 {
					stop()
				}
				opts.report("searching", min(done, 1))
			}
			mu.Unlock()
		}
	}
	var workers sync.WaitGroup
	for range min(opts.threads(), limit) - 1 {
		workers.Go(work)
	}
	work()
	workers.Wait()
	return all
}

func (o Options) threads() int { return cmp.Or(max(o.Threads, 0), runtime.GOMAXPROCS(0)) }

func (o Options) report(stage string, done float64) {
	if o.Progress != nil {
		o.Progress(stage, done)
	}
}
