package sweepchart

import (
	"math/rand/v2"
	"slices"

	"github.com/pnodegen/pnodegen/internal/ensemble"
)

// Runner solves a job, and hands each batch to use, in order. A trial is of a few members only.
type Runner func(job ensemble.Job, trial bool, use func(*ensemble.Batch)) error

// Shares reports whether the batches of a job are what the picture needs.
func (p *Picture) Shares(job *ensemble.Job) bool {
	return p.members == job.Count && slices.Equal(p.times, job.Options.At)
}

// Gather solves for what the picture needs of a job, and adds that.
func (p *Picture) Gather(job ensemble.Job, run Runner) error {
	const trialMembers = 16
	diagram, _ := p.kind.(*against)
	job.Digest, job.Sketch = nil, diagram != nil && p.sweep.At == nil
	// Rows are added until they show the extremes of a few members.
	for job.Sketch && len(p.times) > mostCurves && refinement*(len(p.times)-1) <= mostIntervals {
		trial := newAgainst(p, diagram.axes)
		if err := run(p.part(job, min(p.members, trialMembers)), true, trial.add); err != nil {
			return err
		}
		if !trial.late.oscillates() || trial.late.doubt() < fineEnough {
			break
		}
		p.times = evenly(p.times[0], p.sweep.T1, refinement*(len(p.times)-1))
	}
	return run(p.part(job, p.members), false, p.Add)
}

// part returns the job for the picture's times, and so many of the members.
func (p *Picture) part(job ensemble.Job, count int64) ensemble.Job {
	all, member := job.Count, job.Member
	_, random := p.kind.(*fan)
	job.Options.At, job.Count = p.times, count
	job.Member = func(k int64, params, y0 []float64) {
		number := spread(k, count, all)
		if random && count < all { // even steps could keep time with the design's own
			number = min(int64((float64(k)+rand.New(rand.NewPCG(uint64(k), 1)).Float64())*float64(all)/float64(count)), all-1)
		}
		member(number, params, y0)
	}
	return job
}
