package output

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/pnodegen/pnodegen/internal/ensemble"
	"github.com/pnodegen/pnodegen/internal/format/columns"
)

// Members prints the rows of a sweep. It is safe for concurrent use.
type Members struct {
	Records
	// Notes has one for each column that has not got its usual name.
	Notes []string

	at              []float64
	times           [][]byte // the cells of at
	varied, status  int      // the number of varied names, and the last column
	states, outputs int
	ok              []byte
	cause           func(error) string
	selection       *columns.Selection
}

// MemberColumns says what stands between a member's number and its status.
type MemberColumns struct {
	Varied, States, Aux []string
	// Selection, unless nil, picks the columns after the varied ones.
	Selection *columns.Selection
}

// NewMembers lays out the member's number, the varied names, the columns of a solution at the
// times at, and the status, in which cause words a failure.
func NewMembers(c MemberColumns, at []float64, asJSON bool, cause func(error) string) *Members {
	own, notes := Header(c.States, c.Aux)
	if c.Selection != nil {
		own, notes = c.Selection.Headings(), nil
	}
	headings := slices.Concat([]string{"member"}, c.Varied, own, []string{"status"})
	m := &Members{
		Notes: notes, at: at, varied: len(c.Varied), status: len(headings) - 1, states: len(c.States), outputs: len(c.Aux),
		cause: cause, selection: c.Selection,
	}
	m.rename(headings)
	m.Records = NewRecords(headings, asJSON)
	for _, t := range at {
		m.times = append(m.times, m.number(m.cell(nil, 1+m.varied), t))
	}
	m.ok = m.ending("ok")
	return m
}

// rename makes the headings differ. Member and status have first claim, and the varied names last.
func (m *Members) rename(headings []string) {
	taken := map[string]bool{"member": true, "status": true}
	for _, part := range [][]string{headings[1+m.varied : m.status], headings[1 : 1+m.varied]} {
		for i, name := range part {
			part[i] = inert(name)
			for n := 2; taken[part[i]]; n++ {
				part[i] = inert(name) + "_" + strconv.Itoa(n)
			}
			if taken[part[i]] = true; part[i] != name {
				m.Notes = append(m.Notes, fmt.Sprintf("%s is in the column %s", name, part[i]))
			}
		}
	}
}

func (m *Members) ending(status string) []byte { return m.close(m.word(m.cell(nil, m.status), status)) }

// Append prints a batch. A member that failed has a row at every time, without numbers from its
// failure on. One that an event stopped has none after its stop.
func (m *Members) Append(text []byte, b *ensemble.Batch) []byte {
	for k := range b.Members {
		failure, ending := b.Members[k].Err, m.ok
		if failure != nil {
			ending = m.ending(m.cause(failure))
		}
		member, times := b.First+int64(k), b.Times(k)
		from, to := 0, 0 // where the cells before the time stand, once they are printed
		for time, row := range ensemble.Align(m.at, times) {
			if row < 0 && failure == nil {
				continue
			}
			if text = m.open(text, member == 0 && to == 0); to == 0 {
				from = len(text)
				text = m.identify(text, member, b.Params(k))
				to = len(text)
			} else {
				text = append(text, text[from:to]...)
			}
			if time < len(m.at) {
				text = append(text, m.times[time]...)
			} else {
				text = m.number(m.cell(text, 1+m.varied), times[row])
			}
			text = append(m.values(text, b, k, row), ending...)
		}
	}
	return text
}

func (m *Members) identify(text []byte, member int64, varied []float64) []byte {
	text = strconv.AppendInt(text, member, 10)
	for i, v := range varied[:m.varied] {
		text = m.number(m.cell(text, 1+i), v)
	}
	return text
}

func (m *Members) values(text []byte, b *ensemble.Batch, k, row int) []byte {
	column := 2 + m.varied
	if row < 0 {
		for ; column < m.status; column++ {
			text = m.number(m.cell(text, column), math.NaN())
		}
		return text
	}
	std, aux := b.Std(k)[row*m.states:], b.Aux(k)[row*m.outputs:][:m.outputs]
	if m.selection != nil {
		for i := range m.selection.Names {
			v, _ := m.selection.Value(i, aux, std)
			text = m.number(m.cell(text, column+i), v)
		}
		return text
	}
	for i, mean := range b.Mean(k)[row*m.states:][:m.states] {
		text = m.number(m.cell(text, column), mean)
		text = m.number(m.cell(text, column+1), std[i])
		column += 2
	}
	for i, v := range aux {
		text = m.number(m.cell(text, column+i), v)
	}
	return text
}
