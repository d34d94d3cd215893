package sweepchart

import (
	"fmt"
	"io"
	"slices"

	"github.com/pnodegen/pnodegen/internal/ensemble"
	"github.com/pnodegen/pnodegen/internal/ensemble/design"
	"github.com/pnodegen/pnodegen/internal/ensemble/statistics"
	"github.com/pnodegen/pnodegen/internal/format/chart"
)

// mostColumns is how many results a picture shows.
const mostColumns = 12

// Varied is one of the numbers that the members differ in.
type Varied struct {
	Name  string
	Param int           // its place among a member's parameters
	List  design.Design // empty unless its values are listed, and combined with all others
}

// Sweep says what there is to draw.
type Sweep struct {
	Title      string
	SVG        bool
	LogX, LogY chart.Choice // of time or the varied numbers, and of the results

	Varied  []Varied
	Members int64
	Summary bool // asks for the spread over the members, whatever varies
	T0, T1  float64
	RowStep float64   // the step that the model's file gives its rows, or 0
	At      []float64 // the user's times, or nil to leave them to the picture

	Columns []statistics.Column
	Pick    func(index int, aux, std []float64) (value, bar float64) // as in a statistics.Summary

	stopped bool // whether a stop has stood in for a later time
}

// Picture gathers members, and draws them.
type Picture struct {
	// The times of the rows that it needs. Unless they are the user's, it may need only some members.
	times   []float64
	members int64

	sweep          *Sweep
	kind           kind
	failed, warned int64
	hidden         int // columns
}

// kind is one kind of picture.
type kind interface {
	add(b *ensemble.Batch)
	// layout returns the panels, and what they show.
	layout() (stacks [][]chart.Panel, note string)
}

// New returns the picture that suits a sweep.
func New(s Sweep) *Picture {
	p := &Picture{times: s.At, members: s.Members, sweep: &s, hidden: max(0, len(s.Columns)-mostColumns)}
	s.Columns = s.Columns[:len(s.Columns)-p.hidden]
	listed := slices.DeleteFunc(slices.Clone(s.Varied), func(v Varied) bool { return v.List.Count == 0 })
	switch overTime := len(s.At) != 1; {
	case s.Summary && overTime:
		p.kind = newFan(p)
	case len(listed) == 1:
		p.kind = newAgainst(p, listed)
	case len(listed) == 2:
		p.kind = newGrid(p, listed[0], listed[1])
	case overTime:
		p.kind = newFan(p)
	default:
		p.kind = newAgainst(p, s.Varied[:min(len(s.Varied), 4)])
	}
	return p
}

// Add takes in a batch whose rows are at the picture's times. Batches come one at a time, in order.
func (p *Picture) Add(b *ensemble.Batch) {
	for k := range b.Members {
		if b.Members[k].Err != nil {
			p.failed++
		} else if b.Members[k].Warnings != nil {
			p.warned++
		}
	}
	p.kind.add(b)
}

// Draw writes the picture to w.
func (p *Picture) Draw(w io.Writer) error {
	s := p.sweep
	stacks, note := p.kind.layout()
	if note += "; "; p.members < s.Members {
		note += fmt.Sprintf("%d of ", p.members)
	}
	note += fmt.Sprintf("%d members", s.Members)
	if p.failed > 0 {
		note += fmt.Sprintf(", %d failed", p.failed)
	}
	if p.warned > 0 {
		note += fmt.Sprintf(", %d with a warning", p.warned)
	}
	if p.hidden > 0 {
		note += fmt.Sprintf("; %d of %d columns", len(s.Columns), len(s.Columns)+p.hidden)
	}
	return chart.Plot{Title: s.Title, Note: note, SVG: s.SVG, Stacks: stacks}.Draw(w)
}
