package ensemble

import "iter"

// Align pairs the times that were asked for with a member's rows, by their indices. A time that the
// member did not reach has the row -1. The row of a stop comes last, with the time len(at).
func Align(at, rows []float64) iter.Seq2[int, int] {
	return func(yield func(time, row int) bool) {
		next := 0
		for time, t := range at {
			row := -1
			if next < len(rows) && rows[next] == t {
				row, next = next, next+1
			}
			if !yield(time, row) {
				return
			}
		}
		if next < len(rows) {
			yield(len(at), next)
		}
	}
}
