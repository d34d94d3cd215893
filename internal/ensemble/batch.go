package ensemble

import "slices"

// Batch holds consecutive members, with their numbers laid end to end.
type Batch struct {
	First   int64 // the number of Members[0]
	Members []Outcome
	// Digest belongs to Job.Digest. It stays when the batch is used again, to save allocating.
	Digest any

	params, states, outputs int // numbers for each member, or each row
	room                    int // rows for each member
	numbers                 []float64
	times, mean, std, aux   []float64
}

// Outcome says how a member went.
type Outcome struct {
	// Err is why it failed: an error of the runtime, whose Partial is nil.
	Err error
	// Rows counts its rows. They are those of Options.At, in that order, unless it failed or an
	// event stopped it. The later times are missing then, and a stop adds a last row.
	Rows int
	// Steps, ErrorRatio and Warnings mean what they do in a runtime.Summary.
	Steps      int
	ErrorRatio float64
	Warnings   []string
	// InLanes tells a member that rode in the lanes from one that had a solve of its own.
	InLanes bool
}

// Params returns the parameters of Members[k].
func (b *Batch) Params(k int) []float64 {
	return part(b.numbers, k, b.params+b.states)[:b.params:b.params]
}

// Y0 returns its initial state.
func (b *Batch) Y0(k int) []float64 { return part(b.numbers, k, b.params+b.states)[b.params:] }

// Times returns the times of its rows.
func (b *Batch) Times(k int) []float64 { return b.rows(b.times, k, 1) }

// Mean returns its states, row after row.
func (b *Batch) Mean(k int) []float64 { return b.rows(b.mean, k, b.states) }

// Std returns their standard deviations.
func (b *Batch) Std(k int) []float64 { return b.rows(b.std, k, b.states) }

// Aux returns all the model's auxiliary outputs, row after row. One that a best effort has left out is NaN.
func (b *Batch) Aux(k int) []float64 { return b.rows(b.aux, k, b.outputs) }

func (b *Batch) rows(all []float64, k, width int) []float64 {
	return part(all, k, b.room*width)[:b.Members[k].Rows*width]
}

func part(all []float64, k, size int) []float64 { return all[k*size : (k+1)*size : (k+1)*size] }

// newBatch returns an empty batch for the job's members.
func newBatch(job *Job) *Batch {
	p := job.Problem
	b := &Batch{params: len(p.Params), states: len(p.Y0), outputs: len(p.Model.Aux), room: len(job.Options.At)}
	if p.Model.Events != nil {
		b.room++
	}
	return b
}

// memberBytes is the size of a member's numbers.
func (b *Batch) memberBytes() int {
	return 8 * (b.params + b.states + b.room*(1+2*b.states+b.outputs))
}

// fill makes the batch hold that many members from a number on, unsolved.
func (b *Batch) fill(job *Job, first int64, count int) {
	b.First, b.Members = first, resize(b.Members, count)
	b.numbers, b.times = resize(b.numbers, count*(b.params+b.states)), resize(b.times, count*b.room)
	b.mean, b.std = resize(b.mean, count*b.room*b.states), resize(b.std, count*b.room*b.states)
	b.aux = resize(b.aux, count*b.room*b.outputs)
	clear(b.Members)
	for k := range count {
		params, y0 := b.Params(k), b.Y0(k)
		copy(params, job.Problem.Params)
		copy(y0, job.Problem.Y0)
		job.Member(first+int64(k), params, y0)
	}
}

func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
