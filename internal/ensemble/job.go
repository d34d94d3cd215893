package ensemble

import (
	"context"
	"errors"
	"iter"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/runtime"
)

// Job is a range of members.
type Job struct {
	// Problem has the model, the span, and the numbers that Member leaves alone.
	Problem runtime.Problem
	// Options hold for each member, but Threads is for the whole job. At gives the times of the
	// rows, and nil means the end of the span. MaxRows and Progress are not used.
	Options runtime.Options
	// The members are numbered from First up to First + Count - 1.
	First, Count int64
	// Member changes the problem's numbers to those of a member. It is called concurrently.
	Member func(number int64, params, y0 []float64)
	// Sketch lets a best effort stop at the first steps whose errors the model only amplifies. That
	// finds a chaotic attractor in a tenth of the time that following the orbit for longer would take.
	Sketch bool
	// Block, if positive, keeps batches from straddling its multiples. Otherwise do not rely on
	// where they end.
	Block int64
	// Digest, if set, is called with each finished batch on the thread that solved it: concurrently,
	// and in any order. It is the place to format or summarise, into Batch.Digest.
	Digest func(*Batch)
}

// Run solves the members, and yields them in order. A batch is valid until the next is asked for. An
// error is about the whole job, or is the context's, and ends the sequence.
func Run(ctx context.Context, job Job) iter.Seq2[*Batch, error] {
	return func(yield func(*Batch, error) bool) {
		if err := job.Check(); err != nil {
			yield(nil, err)
			return
		}
		job.Options.MaxRows, job.Options.Progress = 0, nil
		if job.Options.At == nil {
			job.Options.At = []float64{job.Problem.T1}
		}
		newPool(&job).run(ctx, yield)
	}
}

// Check returns the error that every member would have, if there is one. Run calls it.
func (job *Job) Check() error {
	if job.First < 0 || job.Count < 0 || job.First+job.Count < 0 {
		return fault.New(fault.ErrInvalid, "a sweep cannot have %d members from number %d on", job.Count, job.First)
	}
	// A solve checks its problem and its options before it looks at its context.
	ended, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := runtime.Solve[[]float64](ended, job.Problem, job.Options); !errors.Is(err, context.Canceled) {
		return err
	}
	return nil
}
