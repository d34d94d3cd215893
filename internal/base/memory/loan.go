package memory

import "sync"

// Loan lends arrays that grow. A job that is repeated, and borrows in the same order, finds each
// with the room that it came to need, and gives the collector nothing to do.
type Loan struct {
	kept   [][]float64
	places []*[]float64
}

// mostKept is the length of the longest array that is worth keeping.
const mostKept = 1 << 20

var loans = sync.Pool{New: func() any { return new(Loan) }}

// NewLoan returns a loan of nothing yet.
func NewLoan() *Loan { return loans.Get().(*Loan) }

// Lend moves each array, with its values, to borrowed room. Beyond its length that holds anything.
func (l *Loan) Lend(arrays ...*[]float64) {
	for _, array := range arrays {
		if k := len(l.places); k < len(l.kept) {
			*array = append(l.kept[k][:0], *array...)
		}
		l.places = append(l.places, array)
	}
}

// Return takes all the arrays back, as they have grown, and leaves nil in their places.
func (l *Loan) Return() {
	l.kept = l.kept[:0]
	for _, array := range l.places {
		if cap(*array) > mostKept {
			*array = nil
		}
		l.kept, *array = append(l.kept, *array), nil
	}
	clear(l.places)
	l.places = l.places[:0]
	loans.Put(l)
}
