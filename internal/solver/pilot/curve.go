package pilot

import (
	"math"
	"slices"
	"sort"

	"github.com/pnodegen/pnodegen/internal/base/memory"
	"github.com/pnodegen/pnodegen/internal/base/parallel"
	"github.com/pnodegen/pnodegen/internal/ir/layout"
	"github.com/pnodegen/pnodegen/internal/solver/sliding"
)

const terms = layout.PieceTerms

// Curve is a piecewise polynomial solution. Time may run either way along it.
type Curve struct {
	D int
	// Times holds the start of each piece, and the end of the last.
	Times []float64
	// Natural holds the step that the solution's smoothness allows on each piece, which
	// itself may have been cut short. It is positive.
	Natural []float64
	// Segments lists the stretches between switches. The gaps between them are far too
	// short to matter.
	Segments []Segment

	direction float64
	pieces    []float64 // records in the layout of layout.Shape.Piece
}

// PieceBytes is the memory of one piece of a curve of d states.
func PieceBytes(d int) int { return 8 * (4 + terms*d) }

func newCurve(d int, direction, start float64) *Curve {
	return &Curve{D: d, direction: direction, Times: []float64{start}}
}

// Borrow keeps the curve in the loan's arrays, until those are returned.
func (c *Curve) Borrow(loan *memory.Loan) { loan.Lend(&c.Times, &c.Natural, &c.pieces) }

// Forget drops all pieces and segments. The curve goes on from its end.
func (c *Curve) Forget() {
	c.Times = append(c.Times[:0], c.End())
	c.Natural, c.pieces, c.Segments = c.Natural[:0], c.pieces[:0], c.Segments[:0]
}

// Part returns a view of the pieces that hold a stretch, with that as its one segment.
func (c *Curve) Part(s Segment) *Curve {
	from, size := c.Find(s.From), 2+terms*c.D
	to := max(from+1, sort.Search(c.Len(), func(j int) bool { return !c.before(c.Times[j], s.To) }))
	return &Curve{c.D, c.Times[from : to+1], c.Natural[from:to], []Segment{s}, c.direction, c.pieces[from*size : to*size]}
}

// Segment is a stretch of time on which the field is smooth.
type Segment struct {
	From, To float64
	Surfaces []sliding.Surface // the switches on which the solution slides there
}

// Len is the number of pieces.
func (c *Curve) Len() int { return len(c.Natural) }

// End is the last time that the curve reaches.
func (c *Curve) End() float64 { return c.Times[c.Len()] }

// Piece returns the record of piece j: its start, its rate and its powers.
func (c *Curve) Piece(j int) []float64 {
	size := 2 + terms*c.D
	return c.pieces[j*size : (j+1)*size]
}

// Powers returns piece j's coefficients, D for each degree, in the fraction of its length.
func (c *Curve) Powers(j int) []float64 { return c.Piece(j)[2:] }

// Find returns the piece that holds t.
func (c *Curve) Find(t float64) int {
	return sort.Search(c.Len()-1, func(j int) bool { return c.before(t, c.Times[j+1]) })
}

// At writes the states at time t to y.
func (c *Curve) At(t float64, y []float64) { c.Fill([]float64{t}, y) }

// Walk is At for a time near piece j, and returns the piece that holds it.
func (c *Curve) Walk(j int, t float64, y []float64) int {
	for j > 0 && c.before(t, c.Times[j]) {
		j--
	}
	for j+1 < c.Len() && !c.before(t, c.Times[j+1]) {
		j++
	}
	piece := c.Piece(j)
	evaluate(y, piece[2:], (t-piece[0])*piece[1])
	return j
}

// Middle writes the states in the middle of piece j to y.
func (c *Curve) Middle(j int, y []float64) { evaluate(y, c.Powers(j), 0.5) }

// Taylor returns h^k/k! times derivative k of state i at time t, for each k.
func (c *Curve) Taylor(t, h float64, i int) (coefficients [terms]float64) {
	piece := c.Piece(c.Find(t))
	for k := range coefficients {
		coefficients[k] = piece[2+k*c.D+i]
	}
	shift(&coefficients, (t-piece[0])*piece[1])
	for k, scale := 0, 1.0; k < terms; k, scale = k+1, scale*h*piece[1] {
		coefficients[k] *= scale
	}
	return coefficients
}

// shift expands a polynomial about theta.
func shift(powers *[terms]float64, theta float64) {
	for low := range terms - 1 {
		for k := terms - 2; k >= low; k-- {
			powers[k] += theta * powers[k+1]
		}
	}
}

// Fill writes the states at each of times, which follow the curve's direction, to y.
func (c *Curve) Fill(times, y []float64) {
	j := c.Find(times[0])
	for n, t := range times {
		j = c.Walk(j, t, y[n*c.D:(n+1)*c.D])
	}
}

// FirstPoints appends to dst, for each piece, the index of the first of times that it or a
// later piece holds, and then len(times).
func (c *Curve) FirstPoints(times []float64, dst []int) []int {
	dst = append(slices.Grow(dst, c.Len()+1), 0)
	for _, start := range c.Times[1:c.Len()] {
		dst = append(dst, sort.Search(len(times), func(n int) bool { return !c.before(times[n], start) }))
	}
	return append(dst, len(times))
}

// FillAll is Fill on several threads. It returns y.
func (c *Curve) FillAll(times, y []float64, threads int) []float64 {
	parallel.Rows(threads, len(times), c.D, func(from, to int) { c.Fill(times[from:to], y[from*c.D:]) })
	return y
}

// Peaks returns each state's largest size, as seen at the joints and middles of the pieces.
func (c *Curve) Peaks() []float64 {
	peaks, y := make([]float64, c.D), make([]float64, c.D)
	for j := range c.Len() {
		for theta := min(float64(j), 0.5); theta <= 1; theta += 0.5 {
			evaluate(y, c.Powers(j), theta)
			for i, v := range y {
				if v = math.Abs(v); v > peaks[i] {
					peaks[i] = v
				}
			}
		}
	}
	return peaks
}

func (c *Curve) before(a, b float64) bool { return a*c.direction < b*c.direction }

func (c *Curve) addSegment(s Segment) {
	if c.before(s.From, s.To) {
		c.Segments = append(c.Segments, s)
	}
}

// add appends a piece that ends at time end.
func (c *Curve) add(end, natural float64, powers []float64) {
	start := c.End()
	c.pieces = memory.Append(memory.Append(c.pieces, []float64{start, 1 / (end - start)}), powers)
	c.Times, c.Natural = append(c.Times, end), append(c.Natural, natural)
}

// evaluate writes to y the polynomial at theta. Powers has len(y) coefficients for each degree.
func evaluate(y, powers []float64, theta float64) {
	d := len(y)
	p0, p1, p2, p3 := powers[:d], powers[d:][:d], powers[2*d:][:d], powers[3*d:][:d]
	p4, p5, p6, p7 := powers[4*d:][:d], powers[5*d:][:d], powers[6*d:][:d], powers[7*d:][:d]
	square := theta * theta
	for i := range y {
		// Pairing the terms shortens the chain of dependent operations.
		high := p4[i] + theta*p5[i] + square*(p6[i]+theta*p7[i])
		y[i] = p0[i] + theta*(p1[i]+theta*(p2[i]+theta*p3[i]+square*high))
	}
}
