package fit

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"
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
	l := p.newLayer()
	return p.conclude(ctx, l, opts, p.search(ctx, l, opts))
}

// Start runs one start of a fit, which may be one of many on other machines.
func Start(ctx context.Context, problem *Problem, opts Options, number int) (Attempt, error) {
	p, err := newFit(problem, opts)
	if err != nil {
		return Attempt{}, err
	}
	return p.attempt(ctx, p.newLayer(), opts.Seed, number).Attempt, ctx.Err()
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
	return p.conclude(ctx, p.newLayer(), opts, all)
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
func (p *plan) search(ctx context.Context, l *layer, opts Options) (all []outcome) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	limit := cmp.Or(opts.Starts, mostStarts)
	var mu sync.Mutex
	next, early, judge := 0, map[int]outcome{}, jury{plan: p}
	work := func() {
		for {
			mu.Lock()
			number := next
			next++
			mu.Unlock()
			if number >= limit || ctx.Err() != nil {
				return
			}
			o := p.attempt(ctx, l, opts.Seed, number)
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

// The limits of a search that chooses its own starts. Work counts about the multiply-adds of derivatives
// over 100, and this much takes a few minutes.
const mostStarts, mostWork = 2000, 5e9

// jury decides when a search has had enough starts.
type jury struct {
	*plan
	heard []Attempt
	scale float64 // the unit of the best
	work  int
}

// hear returns how much of the search is done. It ends at once on residuals that are plainly noise.
// Otherwise three starts must agree on the best, of a number that grows with the unknowns.
func (j *jury) hear(o *outcome) float64 {
	j.heard, j.work = append(j.heard, o.Attempt), j.work+o.work
	best := slices.MinFunc(j.heard, byObjective)
	if best.Start == o.Start && o.shot != nil {
		if j.scale = j.unit(o.shot); j.convinces(o) {
			return 1
		}
	}
	n, least := float64(len(j.heard)), max(4, math.Pow(float64(j.shaping()), 3)/25)
	least = min(least, 400)
	agreed := float64(j.agreeing(j.heard, best, j.scale))
	return max(min(n/least, agreed/3), n/min(mostStarts, 16*least), float64(j.work)/mostWork)
}

func byObjective(a, b Attempt) int { return cmp.Compare(a.Objective, b.Objective) }

// agreeing counts the attempts that ended as low as the best, or at its values.
func (p *plan) agreeing(all []Attempt, best Attempt, unit float64) (count int) {
	for _, a := range all {
		same := a.Objective < math.Inf(1)
		for k, axis := range p.axes {
			same = same && (p.noise[k] || math.Abs(axis.place(a.Values[k])-axis.place(best.Values[k])) < 1e-3)
		}
		if same || a.Objective-best.Objective < 0.05*unit {
			count++
		}
	}
	return count
}
